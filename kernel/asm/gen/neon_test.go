package main

import (
	"fmt"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/qwave/qwave/internal/testing/testenv"
)

type commentedWord struct {
	word    uint32
	comment string
}

func emittedWords(t *testing.T) []commentedWord {
	paths, _ := filepath.Glob("../*_arm64.s")
	found := map[commentedWord]bool{}
	for _, path := range paths {
		text, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		for line := range strings.Lines(string(text)) {
			if rest, isWord := strings.CutPrefix(strings.TrimSpace(line), "WORD $"); isWord {
				number, comment, _ := strings.Cut(rest, " // ")
				w := commentedWord{comment: comment}
				if _, err := fmt.Sscan(number, &w.word); err != nil {
					t.Fatalf("%s: %q: %v", path, line, err)
				}
				found[w] = true
			}
		}
	}
	return slices.Collect(maps.Keys(found))
}

func TestEveryWordIsWhatItsCommentSays(t *testing.T) {
	words := emittedWords(t)
	var input strings.Builder
	for _, w := range words {
		fmt.Fprintln(&input, w.word&255, w.word>>8&255, w.word>>16&255, w.word>>24)
	}
	// The plain instruction set of ARMv8.0, so that no extension slips in.
	disassembler := exec.Command(testenv.Tool(t, "llvm-mc-19"), "--disassemble", "-triple=aarch64")
	disassembler.Stdin = strings.NewReader(input.String())
	output, err := disassembler.CombinedOutput()
	lines := strings.Split(strings.TrimSpace(strings.Replace(string(output), ".text", "", 1)), "\n")
	if err != nil || len(words) == 0 || len(lines) != len(words) {
		t.Fatalf("%d lines for %d words: %v\n%.500s", len(lines), len(words), err, output)
	}
	for i, w := range words {
		if got := strings.Join(strings.Fields(lines[i]), " "); got != w.comment {
			t.Errorf("%#08x is %q, not %q", w.word, got, w.comment)
		}
	}
	t.Log(len(words), "different words")
}
