package main

import (
	"fmt"
	"io"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/qwave/qwave/internal/input/builtin"
	"github.com/qwave/qwave/internal/model/spelling"
)

func newExampleCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "example [NAME]",
		Short: "List the built-in job files, or print one",
		Example: `  qwbench example
  qwbench example breather > breather.toml`,
		Args: cobra.MaximumNArgs(1),
		RunE: func(command *cobra.Command, args []string) error {
			if len(args) == 0 {
				return listExamples(command.OutOrStdout())
			}
			return printExample(command.OutOrStdout(), args[0])
		},
	}
	for _, name := range builtin.Names() {
		command.ValidArgs = append(command.ValidArgs, cobra.CompletionWithDesc(name, builtin.Summary(name)))
	}
	return command
}

func listExamples(out io.Writer) error {
	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	for _, name := range builtin.Names() {
		fmt.Fprintf(table, "%s\t%s\n", name, builtin.Summary(name))
	}
	return table.Flush()
}

func printExample(out io.Writer, name string) error {
	if text, ok := builtin.Text(strings.TrimSuffix(strings.ToLower(name), ".toml")); ok {
		_, err := io.WriteString(out, text)
		return err
	}
	guess := ""
	if nearest, ok := spelling.Nearest(name, builtin.Names()); ok {
		guess = fmt.Sprintf(" did you mean %q?", nearest)
	}
	return badInput(fmt.Errorf("unknown example %q;%s the examples are %s", name, guess, strings.Join(builtin.Names(), ", ")))
}
