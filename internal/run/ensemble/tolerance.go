package ensemble

import (
	"context"
	"errors"
	"fmt"
	"strconv"

	"github.com/qwave/qwave/internal/input/job"
	"github.com/qwave/qwave/internal/model/problem"
	"github.com/qwave/qwave/internal/run/accuracy"
	"github.com/qwave/qwave/internal/store"
)

// MeetTolerance gives a job with a tolerance its method and step, and must come before
// [Prepare]. They are those that the store at path keeps, or else come from trials.
func MeetTolerance(ctx context.Context, j *job.Job, path string, options Options) error {
	if j.Time.Tolerance == 0 {
		return nil
	}
	if s, err := store.Open(path); err == nil && !options.Overwrite {
		if len(s.Choices) == 0 {
			return nil // it holds another job, which Prepare explains
		}
		if err := applyChoices(j, s.Choices); err == nil || len(job.Changes(s.Identity, j.Identity())) > 0 {
			return nil
		}
		return &store.DamageError{Path: path, Cause: errors.New("the step that it keeps for time.tolerance is not valid")}
	}
	choice, err := accuracy.Choose(ctx, j.Resolved, accuracy.Options{Backend: options.Backend, Workers: options.Workers})
	if err != nil {
		return err
	}
	return choose(j, choice)
}

func choose(j *job.Job, choice problem.Choice) error {
	chosen, err := j.With(choice)
	if err == nil {
		j.Resolved = chosen
	}
	return err
}

// choicesOf is the choice as a store keeps it, or nil.
func choicesOf(c *problem.Choice) map[string]string {
	if c == nil {
		return nil
	}
	return map[string]string{"time.method": c.Method, "time.order": strconv.Itoa(c.Order),
		"time.step": strconv.FormatFloat(c.Step, 'g', -1, 64), "shortfall": c.Shortfall}
}

func applyChoices(j *job.Job, kept map[string]string) error {
	order, orderErr := strconv.Atoi(kept["time.order"])
	step, stepErr := strconv.ParseFloat(kept["time.step"], 64)
	if err := errors.Join(orderErr, stepErr); err != nil {
		return err
	}
	choice := problem.Choice{Method: kept["time.method"], Order: order, Step: step, Shortfall: kept["shortfall"]}
	if j.Stated.Time.Method != "" && (choice.Method != j.Time.Method || choice.Order != j.Time.Order) {
		return errors.New("the job names another method")
	}
	return choose(j, choice)
}

// checkChoices refuses a store that another process made meanwhile with another step,
// as one with other numerics might.
func (p *Plan) checkChoices(s *store.Store) error {
	own := choicesOf(p.job.Choice)
	for _, key := range []string{"time.method", "time.order", "time.step"} {
		if s.Choices[key] != own[key] {
			return fmt.Errorf("%s keeps %s = %s for its tolerance, where this run chose %s; run the command again", p.path, key, s.Choices[key], own[key])
		}
	}
	return nil
}
