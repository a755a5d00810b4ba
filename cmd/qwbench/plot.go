package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/qwave/qwave/internal/analysis/plots"
)

func newPlotCommand() *cobra.Command {
	var output string
	var member int
	command := &cobra.Command{
		Use:   "plot OUT.zarr",
		Short: "Draw a one-page overview of a result",
		Long: `Draw what a store holds: one member in space and time, the ensemble's mean and
spread, the spectrum, failures, and the norm and integrals over time. The run
need not be complete.`,
		Example: `  qwbench plot paper.zarr
  qwbench plot ensemble.zarr --member 3 -o member3.pdf`,
		Args: cobra.ExactArgs(1),
		RunE: func(command *cobra.Command, args []string) error {
			var chosen *int
			if command.Flags().Changed("member") {
				chosen = &member
			}
			path, err := plotStore(args[0], output, chosen)
			if err == nil {
				_, err = fmt.Fprintln(command.OutOrStdout(), "wrote", path)
			}
			return err
		},
	}
	command.Flags().StringVarP(&output, "output", "o", "", "write the picture to `FILE`: .png, .svg or .pdf (default: the store's name with .png)")
	command.Flags().IntVar(&member, "member", 0, "show member `N` (default: the first that has been run)")
	return command
}

// plotStore returns the path of the picture.
func plotStore(storePath, output string, member *int) (string, error) {
	if output == "" {
		absolute, err := filepath.Abs(storePath) // which names "." too
		if err != nil {
			return "", err
		}
		output = strings.TrimSuffix(filepath.Base(absolute), ".zarr") + ".png"
	}
	if err := checkPicturePath(output); err != nil {
		return "", badInput(err)
	}
	page, err := plots.Overview(storePath, member)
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
