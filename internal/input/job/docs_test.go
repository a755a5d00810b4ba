package job

import (
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/qwave/qwave/internal/model/method"
)

func TestTheReferenceCoversEveryKeyAndMethod(t *testing.T) {
	raw, err := os.ReadFile("../../../docs/job-file.md")
	if err != nil {
		t.Fatal(err)
	}
	page := string(raw)
	_, sample, _ := strings.Cut(page, "```toml")
	sample, _, _ = strings.Cut(sample, "```")
	parse(t, sample)

	names := method.Names()
	for _, keys := range knownKeys {
		names = append(names, keys...)
	}
	for _, name := range names {
		if !regexp.MustCompile("`[^`\n]*\\b" + name + "\\b[^`\n]*`").MatchString(page) {
			t.Errorf("docs/job-file.md does not mention %s", name)
		}
	}
}
