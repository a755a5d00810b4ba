package main

import (
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/qwave/qwave/internal/run/ensemble"
)

func newStatusCommand() *cobra.Command {
	var asJSON bool
	command := &cobra.Command{
		Use:   "status OUT.zarr",
		Short: "Show the progress and failures of a run",
		Long: `Show how many members of a store have finished or failed, what is running, and
the command that finishes the rest. It may be used while the run goes on.`,
		Example: `  qwbench status ensemble.zarr
  qwbench status ensemble.zarr --json`,
		Args: oneArgument("the store that \"qwbench run\" wrote"),
		ValidArgsFunction: func(*cobra.Command, []string, string) ([]string, cobra.ShellCompDirective) {
			return nil, cobra.ShellCompDirectiveFilterDirs
		},
		RunE: func(command *cobra.Command, args []string) error {
			status, err := ensemble.ReadStatus(args[0])
			if err != nil {
				return badInput(err)
			}
			view := statusView{status, args[0]}
			if asJSON {
				return view.writeJSON(command.OutOrStdout())
			}
			_, err = io.WriteString(command.OutOrStdout(), view.text())
			return err
		},
	}
	command.Flags().BoolVar(&asJSON, "json", false, "print JSON, for scripts")
	return command
}

type statusView struct {
	ensemble.Status
	path string
}

// statusJSON is the output of --json. Scripts depend on its names.
type statusJSON struct {
	Members       int    `json:"members"`
	Finished      int    `json:"finished"`
	Failed        int    `json:"failed"`
	Pending       int    `json:"pending"`
	NotFinite     int    `json:"not_finite"`
	NotHyperbolic int    `json:"not_hyperbolic"`
	Checkpointed  int    `json:"checkpointed"`
	Statistics    string `json:"statistics"`
	Complete      bool   `json:"complete"`

	StepError    *float64 `json:"step_error"`
	SpaceError   *float64 `json:"space_error"`
	CheckedUntil *float64 `json:"checked_until"`
	Notes        []string `json:"notes"`
	Warnings     []string `json:"warnings"`

	Running       []processJSON `json:"running"`
	Shards        int           `json:"shards,omitempty"`
	MissingShards []int         `json:"missing_shards"`
	Command       string        `json:"command,omitempty"`

	ProgramVersion  string `json:"program_version"`
	FormatVersion   int    `json:"format_version"`
	NumericsVersion int    `json:"numerics_version"`
}

type processJSON struct {
	Host string `json:"host"`
	PID  int    `json:"pid"`
}

func (v statusView) writeJSON(w io.Writer) error {
	out := statusJSON{
		Members: v.Members, Finished: v.Tally.Finished, Failed: v.Tally.Failed(), Pending: v.Pending(),
		NotFinite: v.Tally.NotFinite, NotHyperbolic: v.Tally.NotHyperbolic, Checkpointed: v.Checkpointed,
		Statistics: v.statistics(), Complete: v.Complete(),
		Running: []processJSON{}, MissingShards: append([]int{}, v.Missing...),
		ProgramVersion: v.ProgramVersion, FormatVersion: v.FormatVersion, NumericsVersion: v.NumericsVersion,
	}
	out.Notes, out.Warnings = []string{}, append([]string{}, v.Warnings...)
	if e := v.Accuracy; e != nil {
		out.StepError, out.SpaceError, out.Notes = e.Step, e.Space, append(out.Notes, e.Notes...)
		if e.Step != nil {
			out.CheckedUntil = &e.Until
		}
	}
	for _, holder := range v.Running {
		out.Running = append(out.Running, processJSON{holder.Host, holder.PID})
	}
	if !v.Complete() {
		out.Shards, out.Command = v.Launch.Shards, v.command()
	}
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", "  ")
	return encoder.Encode(out)
}

func (v statusView) statistics() string {
	switch {
	case !v.HasStatistics:
		return "none"
	case v.Merged:
		return "merged"
	}
	return "pending"
}

func (v statusView) text() string {
	var text strings.Builder
	line := func(label, value string) { fmt.Fprintf(&text, "%-11s %s\n", label, value) }
	count := func(label string, n int, details ...string) {
		value := fmt.Sprint(n)
		if n > 0 {
			value += " (" + strings.Join(details, ", ") + ")"
		}
		line(label, value)
	}
	percent := func(n int) string { return formatPercent(float64(n) / float64(v.Members)) }

	line("store", v.path)
	line("state", v.state())
	line("members", fmt.Sprint(v.Members))
	count("finished", v.Tally.Finished, percent(v.Tally.Finished))
	count("failed", v.Tally.Failed(), fmt.Sprintf("%d not finite, %d not hyperbolic", v.Tally.NotFinite, v.Tally.NotHyperbolic))
	if v.Checkpointed > 0 {
		count("pending", v.Pending(), fmt.Sprintf("%d under way, with a checkpoint", v.Checkpointed))
	} else {
		line("pending", fmt.Sprint(v.Pending()))
	}
	if v.HasStatistics {
		line("statistics", v.statistics())
	}
	if shards := v.Launch.Shards; shards > 1 {
		list := func(label string, indices []int) {
			if len(indices) == 1 {
				line(label, fmt.Sprintf("shard %d of %d", indices[0], shards))
			} else if len(indices) > 1 {
				line(label, fmt.Sprintf("shards %s of %d", formatRanges(indices, "%d-%d", ","), shards))
			}
		}
		list("running", v.Active)
		list("missing", v.Missing)
	}
	if v.Method != "" {
		line("chosen", fmt.Sprintf("method %s, step %s", v.Method, v.Step))
	}
	if e := v.Accuracy; e != nil {
		line("error", e.Summary)
		for _, note := range e.Notes {
			line("note", note)
		}
	}
	const mostWarnings = 12 // each of a thousand shards may have its own
	for _, warning := range v.Warnings[:min(len(v.Warnings), mostWarnings)] {
		line("warning", warning)
	}
	if more := len(v.Warnings) - mostWarnings; more > 0 {
		line("warning", fmt.Sprintf("and %d more, which --json lists", more))
	}
	return text.String() + v.howToFinish()
}

func (v statusView) howToFinish() string {
	if commands := v.finishingCommands(); len(commands) > 0 {
		return "\nTo finish:\n  " + strings.Join(commands, "\n  ") + "\n"
	}
	return ""
}

func (v statusView) state() string {
	switch n := len(v.Running); {
	case v.Complete():
		return "complete"
	case n == 0:
		return "incomplete, and nothing is running"
	case n == 1:
		return fmt.Sprintf("running, as process %d on %s", v.Running[0].PID, v.Running[0].Host)
	default:
		return fmt.Sprintf("running, as %d processes", n)
	}
}

// command is the latest launch, without --shard.
func (v statusView) command() string {
	words := []string{"qwbench", "run", shellQuote(cmp.Or(v.Launch.JobFile, "JOB.toml")), "-o", shellQuote(v.path)}
	for _, set := range v.Launch.Sets {
		words = append(words, "--set", shellQuote(set))
	}
	return strings.Join(words, " ")
}

// finishingCommands do the work that nobody is doing.
func (v statusView) finishingCommands() []string {
	const mostLines = 16
	switch shards := v.Launch.Shards; {
	case v.Complete() || len(v.Missing) == 0 && len(v.Running) > 0:
		return nil
	case shards == 1 || len(v.Missing) == 0:
		return []string{v.command()}
	case len(v.Missing) > mostLines:
		return []string{fmt.Sprintf("for i in %s; do %s --shard $i/%d; done",
			formatRanges(v.Missing, "$(seq %d %d)", " "), v.command(), shards)}
	}
	var commands []string
	for _, index := range v.Missing {
		commands = append(commands, fmt.Sprintf("%s --shard %d/%d", v.command(), index, v.Launch.Shards))
	}
	return commands
}

// formatRanges writes sorted numbers, with each run of consecutive ones as a span.
func formatRanges(numbers []int, span, separator string) string {
	var parts []string
	for len(numbers) > 0 {
		run := 1
		for run < len(numbers) && numbers[run] == numbers[0]+run {
			run++
		}
		part := fmt.Sprint(numbers[0])
		if run > 1 {
			part = fmt.Sprintf(span, numbers[0], numbers[run-1])
		}
		parts, numbers = append(parts, part), numbers[run:]
	}
	return strings.Join(parts, separator)
}
