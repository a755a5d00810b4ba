package examples_test

import (
	"strings"
	"testing"

	"github.com/qwave/qwave/examples"
	"github.com/qwave/qwave/internal/job"
)

func TestEachExampleIsASoundJobWithASummary(t *testing.T) {
	if len(examples.Names()) == 0 {
		t.Fatal("no examples")
	}
	for _, name := range examples.Names() {
		text, _ := examples.Text(name)
		j, err := job.Parse(name, []byte(text), ".", nil)
		if err != nil {
			t.Fatal(err)
		}
		if warnings := j.Warnings(); len(warnings) > 0 {
			t.Errorf("%s: %q", name, warnings)
		}
		if summary := examples.Summary(name); !strings.HasSuffix(summary, ".") || len(summary) > 80 {
			t.Errorf("%s: the first line, %q, should be one short sentence", name, summary)
		}
	}
}
