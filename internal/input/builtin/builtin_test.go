package builtin_test

import (
	"strings"
	"testing"

	"github.com/qwave/qwave/internal/input/builtin"
	"github.com/qwave/qwave/internal/input/job"
)

func TestEachExampleIsASoundJobWithASummary(t *testing.T) {
	if len(builtin.Names()) == 0 {
		t.Fatal("no examples")
	}
	for _, name := range builtin.Names() {
		text, _ := builtin.Text(name)
		j, err := job.Parse(name, []byte(text), ".", nil)
		if err != nil {
			t.Fatal(err)
		}
		if warnings := j.Warnings(); len(warnings) > 0 {
			t.Errorf("%s: %q", name, warnings)
		}
		if summary := builtin.Summary(name); !strings.HasSuffix(summary, ".") || len(summary) > 80 {
			t.Errorf("%s: the first line, %q, should be one short sentence", name, summary)
		}
	}
}
