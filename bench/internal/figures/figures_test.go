//go:build linux

package main

import (
	"os"
	"strings"
	"testing"

	"github.com/qwave/qwave/bench/internal/measure"
)

func TestUpdatesChangeOnlyTheirTableOrRow(t *testing.T) {
	table := measure.Table{Header: []string{"n", "ns"}, Labels: 1, Rows: [][]string{{"a (b)", "$1"}}}
	const before, after = "| keep | 1 |\n\n<!-- scripts/bench fft -->\n", "\nText\n| also | 2 |\n"
	got, err := replaceTable(before+"| old |\n| --- |\n"+after, "fft", table)
	if want := before + "| n | ns |\n| --- | --: |\n| a (b) | $1 |\n" + after; err != nil || got != want {
		t.Errorf("got %q, %v", got, err)
	}
	got, err = replaceRows("| a | 1 |\n| a (b) | 2 |\n| c | 3 |\n", table)
	if err != nil || got != "| a | 1 |\n| a (b) | $1 |\n| c | 3 |\n" {
		t.Errorf("got %q, %v", got, err)
	}
	if _, err := replaceTable(before, "other", table); err == nil {
		t.Error("a missing mark passes")
	}
}

func TestThePageHasATableForEachSection(t *testing.T) {
	page, err := os.ReadFile("../../../" + performancePage)
	if err != nil {
		t.Fatal(err)
	}
	for _, s := range sections {
		if _, err := replaceTable(string(page), s.name, measure.Table{}); err != nil {
			t.Error("the page", err)
		}
	}
	if marks := strings.Count(string(page), "<!-- scripts/bench "); marks != len(sections) {
		t.Errorf("%d marks for %d sections", marks, len(sections))
	}
}

func TestRowsAreChosenByNameOrGroup(t *testing.T) {
	chosen, err := chooseRows([]string{"fft", "cubic-1024"})
	if err != nil || len(chosen) != 2 || len(chosen[0].rows) != 1 || chosen[0].rows[0].name != "cubic-1024" || len(chosen[1].rows) != 3 {
		t.Errorf("got %v, %v", chosen, err)
	}
	if _, err := chooseRows([]string{"fft", "cubic-1"}); err == nil || !strings.Contains(err.Error(), "cubic-1;") {
		t.Errorf("got the error %v", err)
	}
}
