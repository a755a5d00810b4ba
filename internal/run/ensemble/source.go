package ensemble

import (
	"crypto/sha256"
	"fmt"
	"maps"
	"math"
	"os"
	"slices"
	"strings"

	"github.com/qwave/qwave/internal/input/job"
	"github.com/qwave/qwave/internal/model/naming"
	"github.com/qwave/qwave/internal/model/problem"
	"github.com/qwave/qwave/internal/store"
	"github.com/qwave/qwave/internal/store/zarr"
)

// LoadJob is [job.Load] for a job that may start from a store.
func LoadJob(path string, sets []string) (*job.Job, error) {
	return job.LoadWith(path, sets, openEarlierRun)
}

// checkSource refuses to write into the store that the job reads as it goes.
func (p *Plan) checkSource() error {
	source, err := os.Stat(p.job.SourcePath())
	if own, ownErr := os.Stat(p.path); err == nil && ownErr == nil && os.SameFile(source, own) {
		return fmt.Errorf("%s is the store that initial.from names; choose another place with -o, or take its own job further with --extend", p.path)
	}
	return nil
}

// An earlierRun is a store at one saved time, as the initial data of another job.
type earlierRun struct {
	store *store.Store
	job   *job.Job // without its initial data
	times []float64
	index int // of the time

	// The variables that supply the data. Those that are not stored in full come from the kept state.
	variables []string
	fromState []string
	blocks    blockCache

	notes, warnings []string
}

func openEarlierRun(path string, time *float64) (job.Source, error) {
	s, err := store.Open(path)
	if err != nil {
		return nil, err
	}
	e := &earlierRun{store: s}
	if e.job, err = recordedJob(s); err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	if e.times, err = s.Read(naming.Time); err != nil {
		return nil, err
	}
	if e.index = len(e.times) - 1; time == nil {
		return e, nil
	}
	distance := func(i int) float64 { return math.Abs(e.times[i] - *time) }
	for i := range e.times {
		if distance(i) < distance(e.index) {
			e.index = i
		}
	}
	const rounding = 1e-9
	if first, last := e.times[0], e.times[len(e.times)-1]; !(distance(e.index) <= rounding*math.Abs(last-e.job.Time.Start)) {
		return nil, &problem.KeyError{Key: "initial.from_time", Err: fmt.Errorf(
			"%s has not saved the time %v; its times go from %v to %v, and the nearest is %v", path, *time, first, last, e.Time())}
	}
	return e, nil
}

// recordedJob gives the job of a store the steps that it took.
func recordedJob(s *store.Store) (*job.Job, error) {
	j, err := job.ParseRecorded(s.Job)
	if err == nil && len(s.Choices) > 0 {
		err = applyChoices(j, s.Choices)
	}
	if err == nil {
		j.Resolved, err = j.After(s.EarlierEnds)
	}
	return j, err
}

func (e *earlierRun) Members() int       { return e.store.Members }
func (e *earlierRun) Time() float64      { return e.times[e.index] }
func (e *earlierRun) Notes() []string    { return e.notes }
func (e *earlierRun) Warnings() []string { return e.warnings }

// Digest leaves out what an extension of the store changes, since its members stay the same.
func (e *earlierRun) Digest() string {
	identity := maps.Clone(e.store.Identity)
	maps.DeleteFunc(identity, func(key, _ string) bool { return key == endKey || key == membersKey })
	return fmt.Sprintf("%x", sha256.Sum256(fmt.Append(nil, identity, e.store.NumericsVersion, e.store.Choices["time.step"], e.variables)))
}

// Supply implements [job.Source].
func (e *earlierRun) Supply(p *problem.Problem, r *problem.Resolved) error {
	path, was := e.store.Path(), e.job.Space
	switch is := r.Space; {
	case len(is.Modes) != len(was.Modes):
		return fmt.Errorf("the fields of %s have %d axes, but space.modes has %d", path, len(was.Modes), len(is.Modes))
	case !nearlyEqual(is.Length, was.Length, was.Length) || !nearlyEqual(is.Origin, was.Origin, was.Length):
		return fmt.Errorf("%s has the box space.length = %v from space.origin = %v, and this job %v from %v; give the same",
			path, was.Length, was.Origin, is.Length, is.Origin)
	}
	if err := e.checkDone(min(r.Ensemble.Members, e.Members())); err != nil {
		return err
	}
	var names []string
	for _, u := range e.job.Unknowns() {
		names = append(names, u.Naming().Value())
	}
	for i, u := range p.Unknowns() {
		initial, n := &p.Initial, u.Naming()
		if len(p.System) > 0 {
			initial = &p.System[i].Initial
		}
		theirs := slices.IndexFunc(e.job.Unknowns(), func(other problem.Unknown) bool { return other.Naming().Value() == n.Value() })
		if theirs < 0 {
			return fmt.Errorf("%s has no field %s, only %s", path, n.Value(), strings.Join(names, ", "))
		}
		n = e.job.Unknowns()[theirs].Naming()
		var err error
		if initial.U, err = e.supply(n.Value()); err != nil {
			return err
		}
		if initial.Ut, err = e.supply(n.Rate()); err != nil {
			return err
		}
	}
	e.describe(r)
	return nil
}

// nearlyEqual allows for a length such as 2π that is typed with fewer digits.
func nearlyEqual(a, b, scale []float64) bool {
	for i := range a {
		if math.Abs(a[i]-b[i]) > 1e-9*scale[i] {
			return false
		}
	}
	return true
}

// checkDone makes sure of the first so many members.
func (e *earlierRun) checkDone(members int) error {
	done, err := e.store.DoneBlocks()
	if err != nil {
		return err
	}
	last := (members - 1) / e.store.Block
	if len(done) <= last || done[last] != last {
		return fmt.Errorf("%s is not finished; \"qwbench status\" says how to finish it", e.store.Path())
	}
	_, err = e.store.Check(done[:last+1])
	return err
}

// supply chooses the most accurate form in which the store has a field or its rate.
func (e *earlierRun) supply(name string) (problem.Field, error) {
	hat, modes := naming.Hat(name), e.job.Space.Modes
	coefficients, hasCoefficients := e.field(hat)
	values, hasValues := e.field(name)
	hasState := e.store.KeepsState && e.index == len(e.times)-1
	allModes := hasValues
	for axis, k := range modes {
		allModes = allModes && e.job.Output.Points[axis] > 2*k
	}
	reader := earlierVariable{e, len(e.variables)}
	switch {
	case hasCoefficients && coefficients.DType == zarr.Complex128:
	case hasState:
		e.fromState = append(e.fromState, hat)
	case hasCoefficients && !allModes:
	case hasValues:
		if !allModes {
			e.warnings = append(e.warnings, fmt.Sprintf("%s: %s holds %s on %v points, too few for its %v modes, so the finer ones are lost or aliased",
				problem.SourceKey, e.store.Path(), name, values.Shape[2:], modes))
		}
		e.variables = append(e.variables, name)
		return problem.Field{Samples: reader}, nil
	default:
		remedy := "list it in output.fields there"
		if e.store.KeepsState {
			remedy = "it has kept only the state at its end, so leave out initial.from_time, or " + remedy
		} else {
			remedy += ", or set output.keep_state = true,"
		}
		return problem.Field{}, fmt.Errorf("%s holds neither %s nor %s at the time %v; %s and run it again", e.store.Path(), name, hat, e.Time(), remedy)
	}
	e.variables = append(e.variables, hat)
	return problem.Field{Spectra: reader}, nil
}

func (e *earlierRun) field(name string) (zarr.Array, bool) {
	a, ok := e.store.Array(name)
	return a, ok && slices.Contains(e.job.Output.Fields, name)
}

// describe says how the store is read, and warns of what is seldom meant.
func (e *earlierRun) describe(r *problem.Resolved) {
	say := func(list *[]string, format string, args ...any) {
		*list = append(*list, problem.SourceKey+": "+fmt.Sprintf(format, args...))
	}
	who := Plural(e.Members(), "member")
	if members := r.Ensemble.Members; members > e.Members() {
		who = "the one member, for all"
	} else if members < e.Members() {
		who = fmt.Sprintf("the first %d of %s", members, who)
	}
	what := strings.Join(e.variables, ", ")
	if len(e.fromState) == len(e.variables) {
		what = "the kept state"
	} else if e.job.Output.Float32 {
		what += " in float32"
	}
	say(&e.notes, "%s at the time %v: %s, from %s; the clock starts at %v", e.store.Path(), e.Time(), who, what, r.Time.Start)
	if unused := len(e.job.Fields) - len(r.Fields); unused > 0 {
		say(&e.notes, "this job leaves out %s of the store", Plural(unused, "field"))
	}
	forwards := e.job.Time.End >= e.job.Time.Start
	if start, end := r.Time.Start, r.Time.End; start == e.Time() && forwards && end <= start {
		say(&e.warnings, "the clock starts at %v, so time.end = %v is not ahead of it; to go on for that long, set time.start = 0", start, end)
	}
	if r.Noisy() && e.job.Noisy() && r.Ensemble.Seed == e.job.Ensemble.Seed {
		say(&e.warnings, "with the same ensemble.seed, this run draws the very noise that made its initial data; give it another")
	}
}
