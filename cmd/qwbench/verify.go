package main

import (
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/qwave/qwave/internal/run/ensemble"
)

func newVerifyCommand() *cobra.Command {
	var repair bool
	command := &cobra.Command{
		Use:   "verify OUT.zarr",
		Short: "Check every file of a store against its checksum",
		Long: `Read all of a store, and list every file that is missing, cut off or altered.
Exit status: 0 if it is sound or has been repaired, 2 if it is damaged.

After --repair, one run of the job recomputes what was lost, with the same bits.`,
		Example: `  qwbench verify ensemble.zarr
  qwbench verify ensemble.zarr --repair && qwbench run ensemble.toml`,
		Args: oneArgument("the store that \"qwbench run\" wrote"),
		ValidArgsFunction: func(*cobra.Command, []string, string) ([]string, cobra.ShellCompDirective) {
			return nil, cobra.ShellCompDirectiveFilterDirs
		},
		RunE: func(command *cobra.Command, args []string) error { return verify(command, args[0], repair) },
	}
	command.Flags().BoolVar(&repair, "repair", false, "delete what is damaged, and mark it for the next run to recompute")
	return command
}

func verify(command *cobra.Command, path string, repair bool) error {
	examine := ensemble.Verify
	if repair {
		examine = ensemble.Repair
	}
	verdict, err := examine(command.Context(), path)
	if _, refused := errors.AsType[ensemble.Refusal](err); refused {
		return badInput(err)
	} else if err != nil {
		return err
	}
	if !verdict.HasChecksums {
		fmt.Fprintf(command.ErrOrStderr(), "note: %s has store format 1, whose chunks have no checksums: "+
			"a missing or cut file is found, but altered data are not\n", path)
	}
	var text strings.Builder
	for _, fault := range verdict.Faults {
		fmt.Fprintln(&text, fault.Cause)
	}
	files := ensemble.Plural(len(verdict.Faults), "damaged file")
	if len(verdict.Faults) > 0 && !repair {
		_, err := io.WriteString(command.OutOrStdout(), text.String())
		return errors.Join(err, badInput(fmt.Errorf("%s has %s; run \"qwbench verify --repair %s\" and then the job again",
			path, files, shellQuote(path))))
	}
	status, err := ensemble.ReadStatus(path)
	if err != nil {
		return badInput(err)
	}
	outcome := "sound"
	if len(verdict.Faults) > 0 {
		outcome = "cleared of " + files
	} else if !verdict.HasChecksums {
		outcome = "no damage found"
	}
	if status.Complete() {
		fmt.Fprintf(&text, "%s: %s, and complete\n", path, outcome)
	} else {
		fmt.Fprintf(&text, "%s: %s, and incomplete, with %d of %s to compute\n", path, outcome,
			status.Pending(), ensemble.Plural(status.Members, "member"))
		text.WriteString(statusView{status, path}.howToFinish())
	}
	_, err = io.WriteString(command.OutOrStdout(), text.String())
	return err
}
