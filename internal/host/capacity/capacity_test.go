package capacity

import "testing"

func TestFormat(t *testing.T) {
	for bytes, want := range map[float64]string{
		0: "0 B", 999: "999 B", 1000: "0.977 KiB", 1.5 * (1 << 30): "1.5 GiB", 1e30: "8.67e+11 EiB",
	} {
		if got := Format(bytes); got != want {
			t.Errorf("Format(%v) = %q, want %q", bytes, got, want)
		}
	}
}
