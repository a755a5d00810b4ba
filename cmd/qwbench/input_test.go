package main

import (
	"errors"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/qwave/qwave/internal/store"
)

// lines writes n lines, for the points x of a period of 32.
func lines(n int, line func(x float64) string) string {
	var text strings.Builder
	for i := range n {
		text.WriteString(line(2*math.Pi*float64(i)/32) + "\n")
	}
	return text.String()
}

func twoModes(x float64) float64 { return math.Cos(x) + 0.3*math.Sin(2*x) }

// TestInputIsNotMisread runs jobs with the usual slips, and checks what is said and what is stored.
func TestInputIsNotMisread(t *testing.T) {
	closed := lines(33, func(x float64) string { return fmt.Sprint(math.Sin(x)) })
	meshgrid := strings.Repeat(strings.ReplaceAll(lines(32, func(x float64) string { return fmt.Sprint(math.Cos(x)) }), "\n", " ")+"\n", 16)
	var indexed string
	for m := range 3 {
		indexed += fmt.Sprint(m) + strings.ReplaceAll(lines(32, func(x float64) string { return fmt.Sprintf(",%.15f", twoModes(x)) }), "\n", "") + "\n"
	}
	const plane = "space = { modes = [8, 4], length = ['4*pi', '2*pi'] }\n"
	const bumps = "space = { modes = 128 }\nensemble.members = 200\nparameters.w.uniform = [1, 2]\n"
	for name, c := range map[string]struct {
		job, file string
		warning   string                  // a part of one warning; empty if there must be none
		u, ut     func(x float64) float64 // of the last member, at the start
		members   int
	}{
		"endpoint":        {job: "initial.u_file = 'data'", file: closed, warning: "endpoint = true"},
		"endpoint stated": {job: "initial.u_file = { path = 'data', endpoint = true }", file: closed, u: math.Sin},
		"meshgrid":        {job: plane + "initial.u_file = 'data'", file: meshgrid, warning: `axes = "yx"`},
		"meshgrid stated": {job: plane + "initial.u_file = { path = 'data', axes = 'yx' }", file: meshgrid, u: func(x float64) float64 { return math.Cos(x / 2) }},
		"x and u":         {job: "initial.u_file = 'data'", file: lines(33, func(x float64) string { return fmt.Sprint(x, twoModes(x)) }), u: twoModes},
		"named columns": {job: "initial = { u_file = 'data', ut_file = 'data' }", u: twoModes, ut: math.Sin,
			file: "ut u\n" + lines(32, func(x float64) string { return fmt.Sprint(math.Sin(x), twoModes(x)) })},
		"index column":   {job: "initial.u_file = 'data'", file: indexed, u: twoModes, members: 3},
		"half plane":     {job: plane + "initial.u_hat = '(jx == 1)*(jy == -1)/2'", warning: "jy > 0, or jy = 0 and jx ≥ 0"},
		"constant noise": {job: "initial.u = '0.01*randn()'", warning: "u_hat = { re ="},
		"aliased":        {job: "initial.u = 'cos(x) + 0.1*cos(64*x)'", warning: "truncation to the modes discards 0.1"},
		"bump": {job: bumps + "initial.u = '(abs(x-pi) < w)*exp(-1/(1 - ((x-pi)/w)^2))'", members: 200,
			warning: "18 of 200 members failed: 18 not finite. The variables status and t_failed say which and when. They fail at the start"},
		"bump with if":   {job: bumps + "initial.u = 'if(abs(x-pi) < w, exp(-1/(1 - ((x-pi)/w)^2)), 0)'", members: 200, warning: "under-resolved"},
		"one of a sweep": {job: "initial.u = 'amp*cos(x)'\nparameters.amp.linspace = [0.1, 0.3]", warning: "ensemble.members"},
	} {
		t.Run(name, func(t *testing.T) {
			s, log := runInput(t, c.job, c.file)
			if strings.Count(log, "is read as 1 member of")+strings.Count(log, "is read as 3 members of") != strings.Count(c.job, "_file") {
				t.Errorf("each file must have one note:\n%s", log)
			}
			if _, warnings, warned := strings.Cut(log, "warning:"); warned != (c.warning != "") || !strings.Contains(warnings, c.warning) {
				t.Errorf("want the warning %q:\n%s", c.warning, log)
			}
			if strings.Contains(log, "failed") != strings.Contains(c.warning, "failed") {
				t.Errorf("members failed:\n%s", log)
			}
			if s.Members != max(1, c.members) {
				t.Fatalf("%d members", s.Members)
			}
			for field, want := range map[string]func(float64) float64{"u": c.u, "ut": c.ut} {
				if want == nil {
					continue
				}
				x, values := mustRead(t, s, "x"), mustRead(t, s, field, s.Members-1, 0)
				for i, got := range values {
					if at := x[i/(len(values)/len(x))]; !(math.Abs(got-want(at)) < 1e-14) {
						t.Fatalf("%s(%v) is %v, want %v", field, at, got, want(at))
					}
				}
			}
		})
	}
}

func TestSavedTimesAreTheDecimalsThatWereMeant(t *testing.T) {
	s, _ := runInput(t, "time = { step = 0.01, end = 1 }\noutput.every = 0.1", "")
	for i, time := range mustRead(t, s, "time") {
		if time != float64(i)/10 {
			t.Errorf("time %d is %v", i, time)
		}
	}
}

// runInput runs a job beside a file called data. Unless it says otherwise, the job has 16 modes and takes no step.
func runInput(t *testing.T, job, data string) (*store.Store, string) {
	t.Helper()
	for table, entries := range map[string]string{"space": "modes = 16", "time": "step = 0.01, end = 0"} {
		if !strings.Contains(job, table+" = {") {
			job += fmt.Sprintf("\n%s = { %s }", table, entries)
		}
	}
	command := exec.Command("qwbench", "run", "job.toml")
	command.Dir, command.Env = t.TempDir(), append(os.Environ(), "GORACE=atexit_sleep_ms=0")
	if err := errors.Join(os.WriteFile(filepath.Join(command.Dir, "job.toml"), []byte(job), 0o666),
		os.WriteFile(filepath.Join(command.Dir, "data"), []byte(data), 0o666)); err != nil {
		t.Fatal(err)
	}
	log, err := command.CombinedOutput()
	if err != nil {
		t.Fatalf("%v\n%s", err, log)
	}
	s, err := store.Open(filepath.Join(command.Dir, "job.zarr"))
	if err != nil {
		t.Fatal(err)
	}
	return s, string(log)
}

func mustRead(t *testing.T, s *store.Store, name string, leading ...int) []float64 {
	t.Helper()
	values, err := s.Read(name, leading...)
	if err != nil {
		t.Fatal(err)
	}
	return values
}
