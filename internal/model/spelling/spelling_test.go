package spelling

import "testing"

func TestNearest(t *testing.T) {
	known := []string{"modes", "method", "members", "step", "sin", "sinh", "u"}
	for typed, want := range map[string]string{
		"mode": "modes", "methdo": "method", "Members": "members", "setp": "step", "memebrs": "members",
		"sn": "sin", "sinhh": "sinh", "U": "u", "v": "", "": "", "velocity": "",
	} {
		if got, ok := Nearest(typed, known); got != want || ok != (want != "") {
			t.Errorf("Nearest(%q) = %q, %v; want %q", typed, got, ok, want)
		}
	}
}
