package solver

import (
	"testing"

	"github.com/qwave/qwave/internal/model/problem"
	"github.com/qwave/qwave/kernel"
)

// No result shows this, but what a failed member leaves behind could slow its neighbours.
func TestFailedMembersAreZeroed(t *testing.T) {
	r, err := problem.Resolve(problem.Problem{
		Equation: problem.Equation{A: "u"},
		Space:    problem.Space{Modes: []int{4}},
		Time:     problem.Time{Step: 0.1, End: 1},
		Initial:  problem.Initial{U: problem.Field{Value: "(0.1 + 5*(member == 2))*cos(x)"}},
		Ensemble: problem.Ensemble{Members: 8},
	})
	if err != nil {
		t.Fatal(err)
	}
	s, err := New(r, kernel.Auto)
	if err != nil {
		t.Fatal(err)
	}
	tile := s.NewTile()
	defer tile.Close()
	if err := tile.Start(0, 8); err != nil || tile.Observe().Status[2] != NotHyperbolic {
		t.Fatalf("member 2 does not fail at once (%v)", err)
	}
	var squares [8]float64
	for i, x := range tile.arrays[0] {
		squares[i%8] += x * x
	}
	if squares[2] != 0 || squares[1] == 0 || squares[3] == 0 {
		t.Errorf("the sums of squares by lane are %v", squares)
	}
}
