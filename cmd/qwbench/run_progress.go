package main

import (
	"fmt"
	"io"
	"os"
	"strings"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"

	"github.com/qwave/qwave/internal/run/ensemble"
	"github.com/qwave/qwave/internal/run/shard"
)

// A progressDisplay shows the progress of a run on standard error.
type progressDisplay interface {
	show(ensemble.Progress)
	clear()
}

// newProgressDisplay draws a bar on a terminal, unless shards may be sharing it.
func newProgressDisplay(w io.Writer, share shard.Share) progressDisplay {
	if share.Count > 1 {
		return &progressLog{w: w, prefix: fmt.Sprintf("shard %v: ", share), due: 10 * time.Minute}
	}
	if file, ok := w.(*os.File); ok && term.IsTerminal(int(file.Fd())) && os.Getenv("TERM") != "dumb" {
		return &progressBar{terminal: file}
	}
	return &progressLog{w: w, due: 10 * time.Second}
}

// progressLog writes plain lines, ever more rarely.
type progressLog struct {
	w      io.Writer
	prefix string
	due    time.Duration
}

func (l *progressLog) show(p ensemble.Progress) {
	if p.Elapsed >= l.due {
		l.due = p.Elapsed + min(p.Elapsed, time.Hour)
		fmt.Fprintf(l.w, "%s%s done after %s, %s\n", l.prefix, formatPercent(p.Fraction()), formatSeconds(p.Elapsed.Seconds()), outlook(p))
	}
}

func (l *progressLog) clear() {}

// progressBar redraws one line of a terminal.
type progressBar struct {
	terminal *os.File
	bar      *progressbar.ProgressBar // nil until the run has lasted a moment
}

func (b *progressBar) show(p ensemble.Progress) {
	const parts = 1000
	if p.Elapsed < 300*time.Millisecond {
		return
	}
	if b.bar == nil {
		// The bar's own forecast would count resumed work as done in no time.
		b.bar = progressbar.NewOptions(parts,
			progressbar.OptionSetWriter(b.terminal), progressbar.OptionSetWidth(24),
			progressbar.OptionSetPredictTime(false), progressbar.OptionSetElapsedTime(false),
			progressbar.OptionShowDescriptionAtLineEnd())
	}
	// A line that wraps cannot be redrawn.
	const barColumns = 34
	text := outlook(p)
	if columns, _, err := term.GetSize(int(b.terminal.Fd())); err == nil && columns > 0 {
		for text != "" && len(text) > columns-barColumns {
			text = text[:max(0, strings.LastIndex(text, ","))]
		}
	}
	b.bar.Describe(text)
	b.bar.Set(min(int(p.Fraction()*parts), parts-1))
}

func (b *progressBar) clear() {
	if b.bar != nil {
		b.bar.Clear()
	}
}

// outlook gives the time left and the rate.
func outlook(p ensemble.Progress) string {
	if p.Fresh == 0 {
		return "starting"
	}
	return fmt.Sprintf("%s left, %.3g member-steps/s", formatSeconds(max(1, (p.Total-p.Done)/p.Rate())), p.Rate())
}

// formatPercent rounds down, so that 100% means done.
func formatPercent(fraction float64) string { return fmt.Sprintf("%d%%", int(100*fraction)) }

// formatSeconds writes a time to the precision that a person wants, and up to
// days in the form that --walltime reads.
func formatSeconds(seconds float64) string {
	const minute, hour, day = 60, 3600, 86400
	switch whole := int64(seconds + 0.5); {
	case seconds < 9.95:
		return fmt.Sprintf("%.2gs", max(seconds, 0.001))
	case seconds >= 4*day:
		return fmt.Sprintf("%.0f days", seconds/day)
	case whole < minute:
		return fmt.Sprintf("%ds", whole)
	case whole < hour:
		return fmt.Sprintf("%dm%02ds", whole/minute, whole%minute)
	default:
		return fmt.Sprintf("%dh%02dm", whole/hour, whole%hour/minute)
	}
}
