package stats

// FromResult reverses [Summary.Result], to rounding. Times that r lacks have no members.
func FromResult(shape Shape, r Result) *Summary {
	s := New(shape)
	for time, count := range r.Count {
		if count == 0 {
			continue
		}
		t := s.at(time)
		t.all[0] = count
		copy(t.mean, r.Mean[time*shape.Points:])
		copy(t.low, r.Min[time*shape.Points:])
		copy(t.high, r.Max[time*shape.Points:])
		for i := 0; i < shape.Points && count > 1; i++ {
			t.squares[i] = r.Variance[time*shape.Points+i] * (count - 1)
		}
		for i := range t.spectrum {
			t.spectrum[i] = r.Spectrum[time*shape.Shells+i] * count
		}
	}
	return s
}
