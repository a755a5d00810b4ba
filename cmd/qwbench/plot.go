package main

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/qwave/qwave/internal/analysis/plots"
)

func newPlotCommand() *cobra.Command {
	var (
		output string
		member int
		time   float64
		fields []string
		view   plots.View
	)
	command := &cobra.Command{
		Use:   "plot OUT.zarr",
		Short: "Draw an overview of a result, or one variable against the parameters",
		Long: `Draw what a store holds: one member in space and time, the ensemble's mean and
spread, the spectrum, failures, and the norm, integrals and probes over time.
The run need not be complete.

With --show, draw one probe, integral or diagnostic against what varies: over
one parameter and time, or as a phase diagram of two parameters.`,
		Example: `  qwbench plot paper.zarr
  qwbench plot ensemble.zarr --member 3 -o member3.pdf
  qwbench plot kinks.zarr --show centre`,
		Args: cobra.ExactArgs(1),
		RunE: func(command *cobra.Command, args []string) error {
			given := command.Flags().Changed
			var chosen *int
			if given("member") {
				chosen = &member
			}
			if given("time") {
				view.Time = &time
			}
			draw, suffix := func() (*plots.Page, error) { return plots.Overview(args[0], chosen, fields...) }, ""
			switch {
			case given("show") && given("member"):
				return badInput(errors.New("--member chooses the member of the overview, and --show draws all members; leave one out"))
			case given("show") && given("field"):
				return badInput(errors.New("--field chooses the fields of the overview, and --show draws one variable; leave one out"))
			case given("show"):
				draw, suffix = func() (*plots.Page, error) { return plots.Show(args[0], view) }, "-"+view.Name
			case given("against") || given("time"):
				return badInput(errors.New("--against and --time need --show NAME"))
			}
			path, err := plotStore(args[0], output, suffix, draw)
			if err == nil {
				_, err = fmt.Fprintln(command.OutOrStdout(), "wrote", path)
			}
			return err
		},
	}
	flags := command.Flags()
	flags.StringVarP(&output, "output", "o", "", "write the picture to `FILE`: .png, .svg or .pdf (default: OUT.png, or OUT-NAME.png with --show)")
	flags.IntVar(&member, "member", 0, "show member `N` (default: the first that has been run)")
	flags.StringSliceVar(&fields, "field", nil, "of a system, show the fields `NAMES` (default: the first three)")
	flags.StringVar(&view.Name, "show", "", "draw the probe, integral or diagnostic `NAME` against the parameters")
	flags.StringSliceVar(&view.Against, "against", nil, "with --show: one or two `PARAMETERS` for the axes (default: those that vary)")
	flags.Float64Var(&time, "time", 0, "with --show: the saved time nearest to `T` (default: the last)")
	return command
}

// plotStore returns the path of the picture.
func plotStore(storePath, output, suffix string, draw func() (*plots.Page, error)) (string, error) {
	if output != "" {
		if err := checkPicturePath(output); err != nil {
			return "", badInput(err)
		}
	} else {
		absolute, err := filepath.Abs(storePath) // which names "." too
		if err != nil {
			return "", err
		}
		output = strings.TrimSuffix(filepath.Base(absolute), ".zarr") + suffix + ".png"
	}
	page, err := draw()
	if err == nil {
		err = checkPicturePath(output) // the default too, once its suffix is known to be a name
	}
	if err != nil {
		return "", badInput(err)
	}
	return output, page.Save(output)
}

func checkPicturePath(path string) error {
	if err := plots.CheckFormat(path); err != nil {
		return err
	}
	return checkFilePath(path)
}

// checkFilePath finds a mistyped output path before the work is done.
func checkFilePath(path string) error {
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		return fmt.Errorf("%s: is a folder; name a file", path)
	}
	if info, err := os.Stat(filepath.Dir(path)); err != nil || !info.IsDir() {
		return fmt.Errorf("%s: there is no folder %s", path, filepath.Dir(path))
	}
	return nil
}
