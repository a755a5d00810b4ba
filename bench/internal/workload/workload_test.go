package workload

import (
	"math"
	"testing"
)

func TestAgreement(t *testing.T) {
	for norm, agrees := range map[float64]bool{3: true, 3 + 1e-12: true, 3 + 1e-10: false, 3 - 1e-10: false} {
		var a Agreement
		if err := a.Check("first", 3); err != nil {
			t.Fatal(err)
		}
		if err := a.Check("second", norm); (err == nil) != agrees {
			t.Errorf("3, then %v: got the error %v", norm, err)
		}
	}
	for _, norm := range []float64{0, math.NaN(), math.Inf(1)} {
		if new(Agreement).Check("only", norm) == nil {
			t.Errorf("the norm %v passes", norm)
		}
	}
}
