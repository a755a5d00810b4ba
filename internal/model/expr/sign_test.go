package expr

import "testing"

func TestNeverNegative(t *testing.T) {
	for source, want := range map[string]bool{
		"u^2": true, "u*u": true, "2*u^4 + exp(u)": true, "abs(u)^3": true, "max(u, 0)": true, "sech(u)*(u < 1)": true,
		"u": false, "u^3": false, "-u^2": false, "u^2 - 1": false, "u*u^2": false, "min(u, 1)": false, "sin(u^2)": false, "u^u": false,
	} {
		if got := mustParse(t, source).NeverNegative(); got != want {
			t.Errorf("%s: got %t", source, got)
		}
	}
}
