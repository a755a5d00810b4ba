package problem

import (
	"fmt"
	"math"
	"strconv"
	"testing"
)

func TestLabelsAreTheDecimalsThatWereMeant(t *testing.T) {
	for _, every := range [][2]int{{1, -1}, {7, -2}, {25, -3}, {3, -16}, {11, -1}, {12345, -4}} {
		decimal := func(i int) float64 {
			v, _ := strconv.ParseFloat(fmt.Sprintf("%de%d", i*every[0], every[1]), 64)
			return v
		}
		for _, sign := range []int{1, -1} {
			line := resolved(t, func(p *Problem) { p.Time.Step, p.Time.End, p.Output.Every = decimal(1), decimal(sign*3000), decimal(1) }).Timeline
			for i := range line.Len() {
				if line.Label(i) != decimal(sign*i) {
					t.Fatalf("every %v: label %d is %v", decimal(1), sign*i, line.Label(i))
				}
			}
		}
	}
}

func TestOtherTimesKeepTheirLabels(t *testing.T) {
	for _, every := range []float64{1.0 / 3, math.Pi / 10, 0x1p-20} {
		line := resolved(t, func(p *Problem) { p.Time.End, p.Output.Every = 100*every, every }).Timeline
		for i := range line.Len() {
			if line.Label(i) != line.Time(i) {
				t.Errorf("every %v: label %d is %v, not %v", every, i, line.Label(i), line.Time(i))
			}
		}
	}
}
