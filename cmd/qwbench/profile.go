package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/pkg/profile"
	"github.com/spf13/cobra"
)

// profileKinds holds, for each value of --profile, the file that pkg/profile
// writes and the command that reads it.
var profileKinds = map[profileKind]struct {
	mode         func(*profile.Profile)
	file, viewer string
}{
	"cpu":   {profile.CPUProfile, "cpu.pprof", "go tool pprof -top"},
	"mem":   {allocations, "mem.pprof", "go tool pprof -top"},
	"trace": {profile.TraceProfile, "trace.out", "go tool trace"},
}

// allocations needs both options: the second alone leaves the rate of sampling at 0.
func allocations(p *profile.Profile) {
	profile.MemProfile(p)
	profile.MemProfileAllocs(p)
}

// profileKind is the value of --profile; empty means no profile.
type profileKind string

func (k *profileKind) String() string { return string(*k) }
func (k *profileKind) Type() string   { return "KIND" }

func (k *profileKind) Set(value string) error {
	kind := profileKind(strings.ToLower(value))
	if _, ok := profileKinds[kind]; !ok {
		return errors.New("use cpu, mem or trace")
	}
	*k = kind
	return nil
}

// addProfileFlag gives command and its subcommands the flag --profile.
func addProfileFlag(command *cobra.Command, kind *profileKind) {
	command.PersistentFlags().Var(kind, "profile", "record a profile in a new temporary folder: cpu, mem or trace")
	completeFlag(command, "profile", "cpu", "mem", "trace")
}

// completeFlag has the shell offer the choices as values of a flag.
func completeFlag(command *cobra.Command, flag string, choices ...string) {
	cobra.CheckErr(command.RegisterFlagCompletionFunc(flag, cobra.FixedCompletions(choices, cobra.ShellCompDirectiveNoFileComp)))
}

// startProfile profiles the program until stop, which prints the command that
// shows the result. Each profile has its own folder, since shards may share
// a working directory.
func startProfile(kind profileKind, messages io.Writer) (stop func(), err error) {
	if kind == "" {
		return func() {}, nil
	}
	// pkg/profile ends the process if it cannot make the folder itself.
	dir, err := os.MkdirTemp("", "qwbench-profile-")
	if err != nil {
		return nil, fmt.Errorf("--profile: %w", err)
	}
	chosen := profileKinds[kind]
	// Its shutdown hook would exit on an interrupt, before the checkpoint.
	running := profile.Start(chosen.mode, profile.ProfilePath(dir), profile.Quiet, profile.NoShutdownHook)
	return func() {
		running.Stop()
		fmt.Fprintf(messages, "To read the profile: %s %s\n", chosen.viewer, shellQuote(filepath.Join(dir, chosen.file)))
	}, nil
}

// shellQuote writes word so that a POSIX shell reads it back unchanged.
func shellQuote(word string) string {
	const plain = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-+=.,:@%/"
	if word != "" && strings.Trim(filepath.ToSlash(word), plain) == "" {
		return word
	}
	return "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
}
