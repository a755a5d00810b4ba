package job

import (
	"fmt"
	"slices"
	"strings"

	"github.com/pelletier/go-toml/v2"
)

// apply carries out one --set KEY=VALUE. The value {} removes the key.
func (d *document) apply(assignment string) error {
	key, text, ok := strings.Cut(assignment, "=")
	path := strings.Split(key, ".")
	for i := range path {
		path[i] = strings.TrimSpace(path[i])
	}
	if !ok || slices.Contains(path, "") {
		return fmt.Errorf("--set %s: write KEY=VALUE, as in --set time.step=0.01", shorten(assignment))
	}
	key, text = strings.Join(path, "."), strings.TrimSpace(text)
	if text == "" {
		return fmt.Errorf("--set %s: the value is missing; to remove the key, write %[1]s={}", shorten(key))
	}
	table, name := d.root, path[len(path)-1]
	for i, part := range path[:len(path)-1] {
		if table[part] == nil {
			table[part] = map[string]any{}
		}
		if path, isPath := table[part].(string); isPath && strings.HasSuffix(part, fileSuffix) {
			table[part] = map[string]any{"path": path}
		}
		if table, ok = table[part].(map[string]any); !ok {
			return fmt.Errorf("--set %s: %s is not a table; set it as a whole", shorten(key), shorten(strings.Join(path[:i+1], ".")))
		}
	}
	if text != "{}" {
		table[name] = readValue(text)
	} else if table[name] == nil {
		return fmt.Errorf("--set %s: %s has no such key to remove", shorten(key), d.name)
	} else {
		delete(table, name)
	}
	d.set = append(d.set, key)
	return nil
}

// readValue reads text as a TOML value, or else as a bare string.
func readValue(text string) any {
	var parsed map[string]any
	if toml.Unmarshal([]byte("value = "+text), &parsed) == nil && len(parsed) == 1 {
		switch value := parsed["value"].(type) {
		case string, bool, int64, float64, []any, map[string]any: // no job has a date
			return value
		}
	}
	return text
}
