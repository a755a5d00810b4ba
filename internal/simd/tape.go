package simd

import "unsafe"

// Tape is a recorded sequence of checked kernel calls. Playing it costs little
// more than the kernels do, and allocates nothing. It serves one goroutine at a time.
type Tape struct {
	entries []entry
	calls   []recorded // every kernel call, those inside loops too
	opaque  bool       // holds Go code, which a loop cannot move
}

type entry struct {
	run  func(*Call)
	call *Call
}

type recorded struct {
	op   Op
	call *Call
}

func (t *Tape) add(e entry, op Op) {
	t.entries = append(t.entries, e)
	t.calls = append(t.calls, recorded{op, e.call})
}

// Play runs the calls in order.
func (t *Tape) Play() {
	for _, e := range t.entries {
		e.run(e.call)
	}
}

// Record returns the calls that body makes, without running them.
func (m *Machine) Record(body func()) *Tape {
	outer, tape := m.recording, new(Tape)
	m.recording = tape
	body()
	m.recording = outer
	return tape
}

// Recording reports whether calls go onto a tape.
func (m *Machine) Recording() bool { return m.recording != nil }

// Go runs or records a piece of Go code between kernels.
func (m *Machine) Go(code func()) {
	if m.recording == nil {
		code()
		return
	}
	m.recording.entries = append(m.recording.entries, entry{run: func(*Call) { code() }})
	m.recording.opaque = true
}

// unrollLimit is the number of calls up to which a loop is written out.
const unrollLimit = 48

// Repeat calls body for i from 0 to count−1. The body must make the same calls
// each time, at addresses linear in i: a tape then holds it only once, and so
// stays small however large the data are.
func (m *Machine) Repeat(count int, body func(i int)) {
	if m.recording != nil && count > 3 {
		first := m.Record(func() { body(0) })
		if count*len(first.calls) > unrollLimit {
			second := m.Record(func() { body(1) })
			// Recording the last turn checks its bounds, and so those of all before it.
			last := m.Record(func() { body(count - 1) })
			l := newLoop(count, first, second, last)
			m.recording.entries = append(m.recording.entries, entry{run: l.play})
			m.recording.calls = append(m.recording.calls, first.calls...)
			return
		}
	}
	for i := range count {
		body(i)
	}
}

type loop struct {
	count int
	body  *Tape
	moves []move
}

// move is a pointer of a call that advances with each turn of a loop.
type move struct {
	pointer *unsafe.Pointer
	bytes   int
}

func newLoop(count int, first, second, last *Tape) *loop {
	const uneven = "simd: the turns of a loop differ by more than a constant shift"
	if first.opaque || len(second.calls) != len(first.calls) || len(last.calls) != len(first.calls) {
		panic(uneven)
	}
	l := &loop{count: count, body: first}
	follow := func(pointer *unsafe.Pointer, next, final unsafe.Pointer) {
		bytes := int(uintptr(next) - uintptr(*pointer))
		if int(uintptr(final)-uintptr(*pointer)) != bytes*(count-1) {
			panic(uneven)
		}
		if bytes != 0 {
			l.moves = append(l.moves, move{pointer, bytes})
		}
	}
	for i, a := range first.calls {
		b, z := second.calls[i], last.calls[i]
		if a.op != z.op || a.call.Count != z.call.Count {
			panic(uneven)
		}
		for j := range a.op.Spec().Operands {
			arg, final := &a.call.Args[j], &z.call.Args[j]
			if arg.Step != final.Step || arg.Stride != final.Stride {
				panic(uneven)
			}
			follow(&arg.Data, b.call.Args[j].Data, final.Data)
			follow(&arg.Index, b.call.Args[j].Index, final.Index)
		}
	}
	return l
}

func (l *loop) play(*Call) {
	for range l.count - 1 {
		l.body.Play()
		l.shift(1)
	}
	l.body.Play()
	l.shift(1 - l.count)
}

func (l *loop) shift(turns int) {
	for _, m := range l.moves {
		*m.pointer = unsafe.Add(*m.pointer, turns*m.bytes)
	}
}
