// Qwbench solves ensembles of nonlinear wave equations on periodic boxes.
//
// Run "qwbench help" for its commands.
package main

import (
	"errors"
	"fmt"
	"os"
	"runtime/debug"

	"github.com/spf13/cobra"
)

// Exit statuses other than success. Scripts depend on them.
const (
	exitFailed   = 1
	exitBadInput = 2
	exitStopped  = 75 // EX_TEMPFAIL
)

// version is set in release archives, with -ldflags "-X main.version=v1.2.3".
var version string

func main() {
	command, err := newRootCommand().ExecuteC()
	if err == nil {
		return
	}
	fmt.Fprintln(os.Stderr, "qwbench:", err)
	if exit, ok := errors.AsType[*exitError](err); ok {
		os.Exit(exit.status)
	}
	// Only cobra's complaints about the command line carry no status.
	fmt.Fprintf(os.Stderr, "Run '%s --help' for usage.\n", command.CommandPath())
	os.Exit(exitBadInput)
}

func newRootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:   "qwbench",
		Short: "Solve ensembles of nonlinear wave equations",
		Long: `qwbench solves u_tt = Δu − mass²·u + kappa·(a(u)·Δu + g(u, ∇u)) on a periodic
box in one, two or three dimensions, for one initial state or for millions. It
also takes coupled fields, terms in x and t, damping and noise.

Exit status: 0 done; 1 could not finish; 2 bad input, nothing written;
75 stopped early, and the same command continues the run.`,
		Example: `  qwbench example paper > paper.toml
  qwbench run paper.toml
  qwbench plot paper.zarr`,
		Version:       programVersion(),
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	root.SetVersionTemplate("qwbench {{.Version}}\n")
	for _, command := range []*cobra.Command{
		newRunCommand(),
		newStatusCommand(),
		newVerifyCommand(),
		newConvergeCommand(),
		newPlotCommand(),
		newBenchCommand(),
		newExampleCommand(),
		newInfoCommand(),
	} {
		root.AddCommand(command)
	}
	addCompletionCommand(root)
	markFailures(root)
	return root
}

// addCompletionCommand adds cobra's own, changed to refuse an unknown shell.
// As it comes, it would print its help into the user's completion file.
func addCompletionCommand(root *cobra.Command) {
	root.InitDefaultCompletionCmd()
	completion, _, _ := root.Find([]string{"completion"})
	completion.RunE = func(command *cobra.Command, _ []string) error { return command.Help() }
}

// programVersion is the release's tag, or what the go command recorded.
func programVersion() string {
	if version != "" {
		return version
	}
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" && info.Main.Version != "(devel)" {
		return info.Main.Version
	}
	return "devel"
}

// exitError is an error that decides the exit status.
type exitError struct {
	error
	status int
}

func (e *exitError) Unwrap() error { return e.error }

// withStatus gives err an exit status, unless it is nil or has one.
func withStatus(status int, err error) error {
	if _, marked := errors.AsType[*exitError](err); marked || err == nil {
		return err
	}
	return &exitError{err, status}
}

// badInput marks err as a refusal, made before anything was written.
func badInput(err error) error { return withStatus(exitBadInput, err) }

// markFailures gives exitFailed to the unmarked errors of command and its
// descendants, which sets them apart from errors in the command line.
func markFailures(command *cobra.Command) {
	if run := command.RunE; run != nil {
		command.RunE = func(c *cobra.Command, args []string) error {
			return withStatus(exitFailed, run(c, args))
		}
	}
	for _, child := range command.Commands() {
		markFailures(child)
	}
}
