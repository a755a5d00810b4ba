package solver

import (
	"slices"
	"testing"

	"github.com/qwave/qwave/internal/model/problem"
	"github.com/qwave/qwave/kernel"
)

// Package integrator tests the solver's results. This test needs to see that workers really start.
func TestWorkersOnOneMemberChangeNoBit(t *testing.T) {
	spaces := []problem.Space{
		{Modes: []int{12400}, Scheme: problem.Padded, Points: []int{37500}},
		{Modes: []int{12, 13, 14}},
		{Modes: []int{12305}}, // 2K+1 is prime
		{Modes: []int{90, 70}, Scheme: problem.Padded},
	}
	if testing.Short() {
		spaces = spaces[:2]
	}
	for _, space := range spaces {
		r, err := problem.Resolve(problem.Problem{
			Equation: problem.Equation{A: "u^2", G: "ux^2", Kappa: "0.01", Mass: 1},
			Space:    space,
			Time:     problem.Time{Method: "ti3", Step: 0.01, End: 0.02},
			Initial:  problem.Initial{U: problem.Field{Re: "randn()/(1+k)^4", Im: "randn()/(1+k)^4"}},
		})
		if err != nil {
			t.Fatal(err)
		}
		s, err := New(r, kernel.Auto)
		if err != nil {
			t.Fatal(err)
		}
		var alone []float64
		for workers := 1; workers <= 3; workers++ {
			tile := s.NewTile()
			tile.SetWorkers(workers)
			if err := tile.Start(0, 1); err != nil || tile.engine.Workers() != workers {
				t.Fatalf("K = %v: %d workers of %d, error %v", space.Modes, tile.engine.Workers(), workers, err)
			}
			tile.Advance(nil)
			if status := tile.Observe().Status[0]; status != Sound {
				t.Fatalf("K = %v: status %d", space.Modes, status)
			}
			if got := tile.Save().Coefficients; workers == 1 {
				alone = got
			} else if !slices.Equal(got, alone) {
				t.Errorf("K = %v: %d workers change the bits", space.Modes, workers)
			}
			tile.Close()
		}
	}
}
