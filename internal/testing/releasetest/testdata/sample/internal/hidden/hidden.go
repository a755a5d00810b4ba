package hidden

type Args struct{ Count int }

func (Args) Valid() bool { return true }
