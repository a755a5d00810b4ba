package random

import (
	"math/rand/v2"
	"testing"

	"github.com/qwave/qwave/internal/simd"
	"github.com/qwave/qwave/kernel"
)

func TestRowsAreThePairs(t *testing.T) {
	const rows = 500
	source := rand.New(rand.NewPCG(1, 2))
	for _, backend := range kernel.Available() {
		var m simd.Machine
		kernel.Load(&m, backend)
		for index := range 3 {
			s := NewStream(source.Int64()-1<<62, "initial.u_hat.re", index)
			r, modeRows, modes := s.NewRows(), NewModeRows(rows), make([]uint64, rows*simd.Lanes)
			members := [simd.Lanes]int{0, 1, 2, 1<<31 - 1, 999_999, 7, 7, source.Int()}
			for lane, member := range members {
				r.SetMember(lane, member)
			}
			for i := range modes {
				modes[i] = source.Uint64() >> (i % 64)
				r.SetMode(modeRows, i, 1, modes[i])
			}
			p, q := simd.Rows(rows), simd.Rows(rows)
			r.Pairs(&m, rows, p, q, modeRows)
			for i, mode := range modes {
				if wantP, wantQ := s.Pair(members[i%simd.Lanes], mode); p[i] != wantP || q[i] != wantQ {
					t.Fatalf("%s, place %d: got %v and %v, want %v and %v", backend, i, p[i], q[i], wantP, wantQ)
				}
			}
		}
	}
}

func BenchmarkRows(b *testing.B) {
	const rows = 64
	var m simd.Machine
	kernel.Load(&m, kernel.Auto)
	r, modes, p, q := NewStream(1, "", 0).NewRows(), NewModeRows(rows), simd.Rows(rows), simd.Rows(rows)
	for b.Loop() {
		r.Pairs(&m, rows, p, q, modes)
	}
	b.ReportMetric(float64(b.Elapsed())/float64(b.N*rows*simd.Lanes), "ns/pair")
}

func BenchmarkPair(b *testing.B) {
	s := NewStream(1, "", 0)
	for member := 0; b.Loop(); member++ {
		s.Pair(member, 5)
	}
}
