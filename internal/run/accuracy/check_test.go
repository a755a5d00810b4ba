package accuracy

import (
	"math"
	"strings"
	"testing"
)

func TestEstimatesAreWithinAFactorOfTheTrueErrors(t *testing.T) {
	const factor = 3
	for name, text := range problems {
		t.Run(name, func(t *testing.T) {
			r := load(t, text)
			e, converged := checked(t, r, Quick), exact(t, r, 0.02, 1)
			if !e.Whole || e.Step == nil || e.Space == nil {
				t.Fatalf("the quick check gives only %q", e.Summary)
			}
			for _, part := range []struct {
				name        string
				got, actual float64
			}{
				{"step", *e.Step, solve(t, r, nil).distance(converged)},
				{"space", *e.Space, converged.distance(exact(t, r, 0.02, 3))},
			} {
				t.Logf("%s: %.2e is %.2f of the true error", part.name, part.got, part.got/part.actual)
				if !(part.got < factor*part.actual && part.actual < factor*part.got) {
					t.Errorf("%s: the estimate is %.2e, and the error %.2e", part.name, part.got, part.actual)
				}
			}
		})
	}
}

func TestEstimateAndToleranceWhereTheOrderIsLimited(t *testing.T) {
	r := load(t, dragged, "time.method=bm6", "time.step=0.1")
	mention(t, r.Warnings(), "has order 2, not 6")
	mention(t, load(t, problems["expansion"], "time.method=bm6").Warnings(), "with damping, bm6 has order 4")
	truth := exact(t, r, 0.0005, 1)
	if ratio := *checked(t, r, Quick).Step / solve(t, r, nil).distance(truth); !(math.Abs(ratio-1) < 0.1) {
		t.Errorf("the estimate is %.2f of the error", ratio)
	}
	r = chosen(t, dragged, 1e-6)
	if size := solve(t, r, nil).distance(truth); !(3e-7 < size && size < 1e-6) || len(r.Warnings()) > 0 {
		t.Errorf("%+v has an error of %.2g, and the warnings %q", r.Choice, size, r.Warnings())
	}
}

func TestWithNoiseTheSummarySaysWhatWasEstimated(t *testing.T) {
	const thermal = `[equation]; mass = 0; g = "u - u^3"; damping = 0.5; noise = 0.7; [space]; modes = 31; length = 20; scheme = "padded"
		[time]; method = "strang"; step = 0.05; end = 20`
	if e := checked(t, load(t, thermal, "initial.u=0.5"), Quick); e.Step == nil || !strings.Contains(e.Summary, "without its noise") {
		t.Error(e.Summary)
	}
	for step, warned := range map[string]bool{"0.05": false, "0.4": true} {
		r := load(t, thermal, "time.step="+step)
		e := checked(t, r, Quick)
		findings, _ := monitored(t, r, Quick)
		warnings := findings.Warnings(r, e)
		if e.Step != nil || !strings.Contains(e.Summary, "only single steps") || findings.SingleStep == 0 || (len(warnings) > 0) != warned {
			t.Errorf("a step of %s: %s, %+v, %q", step, e.Summary, findings, warnings)
		}
	}
}

func TestMembersThatFailAtOnceAreLeftOut(t *testing.T) {
	const text = `[equation]; a = "u"; [space]; modes = 16; [time]; step = 0.02; end = 1; [initial]; u = "amp*cos(x)"`
	if e := checked(t, load(t, text, "parameters.amp=2"), Quick); e.Step != nil || len(e.Warnings) > 0 {
		t.Error(e.Summary, e.Warnings)
	}
	if e := checked(t, load(t, text, "parameters.amp=[2, 0.1]"), Quick); e.Step == nil || *e.Step > 1e-4 {
		t.Error(e.Summary)
	}
	if r := chosen(t, text+"; [parameters]; amp = [2, 0.1]", 1e-6); r.Timeline.Steps() > 20 || len(r.Warnings()) > 0 {
		t.Errorf("%+v", r.Choice)
	}
}

func TestDataThatOnlyTheFinerGridCannotSampleGiveNoErrorFromTheModes(t *testing.T) {
	// The fine grids have 36 and 48 points, and only the second has one at π/24.
	r := load(t, `[equation]; g = "-u^3"; kappa = 0.01; [space]; modes = 8; scheme = "padded"; [time]; step = 0.02; end = 1
		[initial]; u = "if(abs(x - pi/24) < 1e-9, sqrt(x - 1), cos(x))"`)
	if e := checked(t, r, Quick); e.Step == nil || e.Space != nil || len(e.Warnings) > 0 {
		t.Error(e.Summary, e.Warnings)
	}
}
