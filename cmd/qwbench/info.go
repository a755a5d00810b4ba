package main

import (
	"cmp"
	"fmt"
	"io"
	"runtime"
	"strings"
	"text/tabwriter"

	"github.com/klauspost/cpuid/v2"
	"github.com/spf13/cobra"

	"github.com/qwave/qwave/internal/host/capacity"
	"github.com/qwave/qwave/internal/host/cpus"
	"github.com/qwave/qwave/internal/solver"
	"github.com/qwave/qwave/internal/store"
	"github.com/qwave/qwave/kernel"
)

func newInfoCommand() *cobra.Command {
	return &cobra.Command{
		Use:               "info",
		Short:             "Show the version, the CPU and the backends that it can run",
		Args:              cobra.NoArgs,
		ValidArgsFunction: cobra.NoFileCompletions,
		RunE:              func(command *cobra.Command, _ []string) error { return printInfo(command.OutOrStdout()) },
	}
}

func printInfo(out io.Writer) error {
	var backends []string
	for _, backend := range kernel.Available() {
		backends = append(backends, string(backend))
	}
	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	fmt.Fprintf(table, "version\tqwbench %s (%s, %s/%s)\n", programVersion(), runtime.Version(), runtime.GOOS, runtime.GOARCH)
	fmt.Fprintf(table, "numerics version\t%d\n", solver.NumericsVersion)
	fmt.Fprintf(table, "store format\t%d\n", store.FormatVersion)
	fmt.Fprintf(table, "CPU\t%s\n", cmp.Or(cpuid.CPU.BrandName, runtime.GOARCH))
	if cache := cpuid.CPU.Cache; cache.L1D > 0 && cache.L2 > 0 {
		fmt.Fprintf(table, "cache\t%s L1 data, %s L2\n", capacity.Format(float64(cache.L1D)), capacity.Format(float64(cache.L2)))
	}
	fmt.Fprintf(table, "backends\t%s\n", strings.Join(backends, ", "))
	fmt.Fprintf(table, "default backend\t%s\n", backends[0])
	fmt.Fprintf(table, "default workers\t%d\n", cpus.Count())
	return table.Flush()
}
