package problem

// SourceKey is the key of initial data that an earlier run gives.
const SourceKey = "initial.from"

// A Source is the earlier run whose members a problem's start from. Their data come
// as each field's Samples or Spectra. A source of one member serves all.
type Source interface {
	Members() int
	// Fate returns a member's status, as a store numbers them, and when it failed.
	// It is called concurrently.
	Fate(member int) (status int, failedAt float64, err error)
}

// Spectra gives each member's complex coefficients.
type Spectra interface {
	// Modes is their K along each axis.
	Modes() []int
	// Read fills dst with the real and the imaginary part of each, in the order of a
	// store's u_hat. It is called concurrently.
	Read(member int, dst []float64) error
}

// membersOfSource makes the count of members, which is 0 if nothing has given one, suit the source.
func (r *Resolved) membersOfSource(members int, givenBy string) (int, error) {
	if r.Source == nil || r.Source.Members() == 1 {
		return members, nil
	}
	switch held := r.Source.Members(); {
	case members == 0:
		return held, nil
	case members > held:
		return 0, keyErrorf(SourceKey, "has %d members, but %s gives %d", held, givenBy, members)
	case members < held && r.Ensemble.Members == 0:
		return 0, keyErrorf(SourceKey, "has %d members, but %s gives %d; to take the first of them, set ensemble.members = %[3]d", held, givenBy, members)
	}
	return members, nil
}
