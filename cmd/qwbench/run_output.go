package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/qwave/qwave/internal/host/capacity"
	"github.com/qwave/qwave/internal/input/job"
	"github.com/qwave/qwave/internal/run/ensemble"
)

// runOutput words what "qwbench run" has to say.
type runOutput struct {
	results, messages io.Writer
	path              string // of the store
	options           ensemble.Options
}

func (o runOutput) say(kind string, lines []string) {
	for _, line := range lines {
		fmt.Fprintf(o.messages, "%s: %s\n", kind, line)
	}
}

func (o runOutput) sharded() bool { return o.options.Share.Count > 1 }

// subject names what this process is responsible for.
func (o runOutput) subject() string {
	if o.sharded() {
		return fmt.Sprintf("%s, shard %v", o.path, o.options.Share)
	}
	return o.path
}

// conclude prints the summary, and returns the error that sets the exit status.
func (o runOutput) conclude(ctx context.Context, r ensemble.Report, elapsed time.Duration) error {
	if r.Unstarted {
		return withStatus(exitStopped, fmt.Errorf("%s: stopped by %w before anything was changed; the same command starts the run",
			o.subject(), context.Cause(ctx)))
	}
	if r.Stopped {
		again := "the same command"
		if o.options.Overwrite {
			again += " without --overwrite"
		}
		return withStatus(exitStopped, fmt.Errorf("%s: stopped by %w with %s done and saved; %s continues the run",
			o.subject(), context.Cause(ctx), formatPercent(r.Progress.Fraction()), again))
	}
	lines := []string{o.outcome(r)}
	if r.MemberSteps > 0 {
		lines = append(lines, fmt.Sprintf("%.0f member-steps in %s: %.3g member-steps per second (%s, %s)",
			r.MemberSteps, formatSeconds(elapsed.Seconds()), r.MemberSteps/elapsed.Seconds(),
			ensemble.Plural(r.Workers, "worker"), o.options.Backend))
	}
	if r.Accuracy != nil {
		lines = append(lines, "estimated error: "+r.Accuracy.Summary)
	}
	separator := "\n"
	if o.sharded() {
		separator = "; " // a thousand shards may share one log
	}
	if _, err := fmt.Fprintln(o.results, strings.Join(lines, separator)); err != nil {
		return err
	}
	if r.AllFailed {
		return errors.New(o.path + ": every member failed")
	}
	return nil
}

func (o runOutput) outcome(r ensemble.Report) string {
	text := fmt.Sprintf("%s finished", ensemble.Plural(r.Tally.Finished, "member"))
	if r.Tally.Failed() > 0 {
		text += fmt.Sprintf(", %d failed", r.Tally.Failed())
	}
	switch {
	case r.Members == 0:
		text = "nothing to do, since there are more shards than blocks of members"
	case r.Progress.Fresh > 0 || r.Merged || r.Restored:
	case o.sharded():
		text = "already done: " + text
	default:
		text = "already done: " + text + "; --overwrite runs it again"
	}
	if r.Merged {
		text += ", statistics merged"
	}
	if o.sharded() && r.StoreComplete {
		text += "; all shards are done"
	}
	switch {
	case r.Remaining == 1:
		text += "; 1 member remains for the other shards"
	case r.Remaining > 1:
		text += fmt.Sprintf("; %d members remain for the other shards", r.Remaining)
	}
	return o.subject() + ": " + text
}

// dryRun prints the job, and the estimates as comments so that it stays a job file.
func (o runOutput) dryRun(j *job.Job, e ensemble.Estimate) error {
	var text strings.Builder
	text.WriteString(j.TOML() + "\n")
	line := func(label, format string, args ...any) {
		fmt.Fprintf(&text, "# %-7s %s\n", label+":", fmt.Sprintf(format, args...))
	}
	line("store", "%s", strings.ReplaceAll(o.subject(), "\n", " "))
	work := fmt.Sprintf("%s of %s, %s", ensemble.Plural(e.Members, "member"),
		ensemble.Plural(j.Timeline.Steps(), "step"), ensemble.Plural(e.Layout.Times, "saved time"))
	if e.Pending < e.Members {
		work += fmt.Sprintf("; %d already done", e.Members-e.Pending)
	}
	if j.Choice != nil {
		line("chosen", "%s", describeChoice(j))
	}
	if e.Accuracy != nil {
		line("error", "%s", e.Accuracy.Summary)
	}
	line("work", "%s", work)
	line("blocks", "%d, of up to %s; more shards than that would idle", e.Layout.Blocks(), ensemble.Plural(e.Layout.Block, "member"))
	for _, transforms := range e.Transforms {
		line("fft", "%s", transforms)
	}
	line("memory", "about %s", capacity.Format(e.Memory))
	disk := fmt.Sprintf("about %s in %.0f files", capacity.Format(e.Disk), e.Files)
	if e.Temporary > 0 {
		disk += fmt.Sprintf(", and %s more until the statistics are merged", capacity.Format(e.Temporary))
	}
	line("disk", "%s", disk)
	if e.KeepsState {
		line("state", "kept, so --extend can move the end")
	} else {
		line("state", "not kept, so --extend can only add members")
	}
	basis := "a rough figure from a model"
	if e.Measured {
		basis = "from a short trial"
	}
	line("time", "about %s (%s, %s), %s, without writing",
		formatSeconds(e.Seconds), ensemble.Plural(e.Workers, "worker"), o.options.Backend, basis)
	_, err := io.WriteString(o.results, text.String())
	return err
}

// describeChoice gives what a tolerance has led to, as the keys that would say the same.
func describeChoice(j *job.Job) string {
	text := fmt.Sprintf("method = %q, ", j.Time.Method)
	if j.Time.Order == 4 {
		text += "order = 4, "
	}
	return text + fmt.Sprintf("step = %v", j.Time.Step)
}
