package job

import (
	"strings"
	"testing"

	"github.com/qwave/qwave/internal/input/builtin"
)

// FuzzParse checks that any text is refused with a message, or is a job whose
// resolved form is the same job.
func FuzzParse(f *testing.F) {
	f.Add([]byte(full), "parameters.w={ normal = [0, 1] }")
	f.Add([]byte(minimal), "initial.u_hat.im=randn()")
	f.Add([]byte("[[time]]\n[time.step]\n'a.b' = 1979-05-27"), "time.step.x={}")
	f.Add([]byte(scan), "output.probes.here={ value = 'gamma*u', at = 1 }")
	f.Add([]byte(scan), "output={ start = 99.9, every = 0.03 }")
	for _, name := range builtin.Names() {
		text, _ := builtin.Text(name)
		f.Add([]byte(text), "time.end=-1e-3")
	}
	dir := f.TempDir()
	f.Fuzz(func(t *testing.T, text []byte, set string) {
		if strings.Contains(string(text)+set, "_file") {
			t.Skip("a made-up path could name any file on this machine")
		}
		j, err := Parse("job.toml", text, dir, []string{set})
		if err != nil {
			if message := err.Error(); !strings.HasPrefix(message, "job.toml:") && !strings.HasPrefix(message, "--set ") {
				t.Fatalf("no place in %q", message)
			}
			return
		}
		defer j.Close()
		again, err := Parse("resolved.toml", []byte(j.TOML()), dir, nil)
		if err != nil {
			t.Fatalf("%v\n%s", err, j.TOML())
		}
		defer again.Close()
		if changes := Changes(j.Identity(), again.Identity()); changes != nil {
			t.Fatalf("%q\n%s", changes, j.TOML())
		}
		if line := j.Timeline; line.Steps() < int64(line.Len()-1) || line.Time(line.Len()-1) != j.Time.End {
			t.Fatalf("%+v\n%s", line, j.TOML())
		}
		for _, advice := range append(j.Warnings(), j.Notes()...) {
			if strings.Contains(advice, "NaN") || strings.Contains(advice, "Inf") {
				t.Fatalf("%s\n%s", advice, j.TOML())
			}
		}
	})
}
