package textenc

import (
	"bufio"
	"encoding/binary"
	"slices"
	"strings"
	"testing"
	"testing/iotest"
	"unicode/utf16"
	"unicode/utf8"
)

// The second line holds U+010A and U+0D0A, whose code units contain the bytes of LF and CR.
const sample = "kappa = 0.01 # κ\n# Ċ ഊ 𝔲\n\nend = 1"

// encodings uses the standard library, where the package uses x/text.
func encodings(text string) map[string][]byte {
	all := map[string][]byte{"UTF-8": []byte(text)}
	for _, order := range []binary.ByteOrder{binary.LittleEndian, binary.BigEndian} {
		all["UTF-16 "+order.String()], _ = binary.Append(nil, order, utf16.Encode([]rune(text)))
		all["UTF-32 "+order.String()], _ = binary.Append(nil, order, []rune(text))
	}
	return all
}

func TestEveryWayOfSaving(t *testing.T) {
	for _, mark := range []string{"", "\ufeff"} {
		for _, ending := range []string{"\n", "\r\n", "\r"} {
			for name, raw := range encodings(mark + strings.ReplaceAll(sample, "\n", ending)) {
				if got, err := Decode(raw); got != sample || err != nil {
					t.Errorf("%s, mark %q, ending %q: got %q, %v", name, mark, ending, got, err)
				}
			}
		}
	}
}

func TestScanLinesAcrossReads(t *testing.T) {
	for name, raw := range encodings(strings.ReplaceAll(sample, "\n", "\r\n")) {
		e := Detect(raw)
		scanner := bufio.NewScanner(iotest.OneByteReader(strings.NewReader(string(raw))))
		scanner.Split(e.ScanLines)
		var got []string
		for scanner.Scan() {
			line, _ := e.DecodeLine(scanner.Bytes())
			got = append(got, line)
		}
		if !slices.Equal(got, strings.Split(sample, "\n")) || scanner.Err() != nil {
			t.Errorf("%s: got %q, %v", name, got, scanner.Err())
		}
	}
}

func TestCodePageIsNotGuessed(t *testing.T) {
	if got, err := Decode([]byte("# Schr\xf6dinger\n")); got != "# Schr\ufffddinger\n" || err != nil {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestDamageNamesTheLine(t *testing.T) {
	for raw, want := range map[string]string{
		"\xff\xfea\x00\n\x00b":      "line 2: the file is cut off",
		"one\ntwo\nthree\x00\x00\n": "line 3: a NUL",
	} {
		if _, err := Decode([]byte(raw)); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", raw, err, want)
		}
	}
}

func FuzzDecode(f *testing.F) {
	for _, raw := range encodings("\ufeff" + sample) {
		f.Add(raw)
	}
	f.Fuzz(func(t *testing.T, raw []byte) {
		text, err := Decode(raw)
		if err != nil {
			return
		}
		if !utf8.ValidString(text) || strings.ContainsAny(text, "\r\x00") {
			t.Fatalf("got %q", text)
		}
		if again, err := Decode([]byte(text)); again != text || err != nil {
			t.Fatalf("%q decodes again to %q, %v", text, again, err)
		}
	})
}
