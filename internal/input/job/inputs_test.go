package job

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func parseWithTable(t *testing.T, initial string, sets ...string) (*Job, error) {
	t.Helper()
	dir := t.TempDir()
	if err := os.WriteFile(filepath.Join(dir, "table"), []byte("phi_t,phi\n1,5\n2,0.5\n0,3\n1,4\n7,2\n3,1\n"), 0o666); err != nil {
		t.Fatal(err)
	}
	j, err := Parse("job.toml", []byte("space.modes = 4\ntime = { step = 1, end = 0 }\n"+initial), dir, sets)
	if err == nil {
		t.Cleanup(func() { j.Close() })
	}
	return j, err
}

func TestTheReadingOfAFileIsPartOfTheJob(t *testing.T) {
	identity := func(sets ...string) Identity {
		j, err := parseWithTable(t, "initial.u_file = 'table'", sets...)
		if err != nil {
			t.Fatal(err)
		}
		again, err := parseWithTable(t, "[initial]\n"+strings.Split(strings.Split(j.TOML(), "[initial]\n")[1], "\n")[0])
		if err != nil || Changes(j.Identity(), again.Identity()) != nil {
			t.Fatalf("%v\n%s", err, j.TOML())
		}
		return j.Identity()
	}
	if plain := identity(); strings.Contains(plain["initial.u_file"], " ") ||
		Changes(plain, identity("initial.u_file={path='table', endpoint=false, members='rows', axes='x', index=false}")) != nil {
		t.Errorf("the plain reading is %q, and the defaults must not change it", plain)
	}
	for _, other := range [][]string{{"initial.u_file.variable=2"}, {"initial.u_file.variable=phi_t", "initial.u_file.endpoint=true"}} {
		if changes := Changes(identity("initial.u_file.variable=phi_t"), identity(other...)); len(changes) != 1 || !strings.Contains(changes[0], "another way") {
			t.Errorf("%s: the changes are %q", other, changes)
		}
	}
}

func TestFaultsInTheKeysOfAFile(t *testing.T) {
	for initial, want := range map[string]string{
		"u_file = { endpoint = true }":                       "initial.u_file.path: is missing",
		"u_file = { path = 'table', endpoints = true }":      `did you mean "endpoint"`,
		"u_file = { path = 'table', endpoint = 1 }":          "true or false",
		"u_file = { path = 'table', members = 3 }":           "ensemble.members",
		"u_file = { path = 'table', members = 'cols' }":      `initial.u_file.members: must be "rows" or "columns"`,
		"u_file = { path = 'table', axes = 'yx' }":           "initial.u_file.axes",
		"u_file = { path = 'table', variable = 'u' }":        `among the headings "phi_t", "phi"`,
		"u_file = 'table'\nendpoint = true":                  "u_file = { path = …, endpoint = … }",
		"u_file = 'table'\n[ensemble]\nmembers = 2":          `members = "columns"`,
		"u_file = { path = 'table', endpoint = [true,true]}": "has 2 entries",
	} {
		if _, err := parseWithTable(t, "[initial]\n"+initial); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", initial, err, want)
		}
	}
}

func TestHintsThatMustNotMislead(t *testing.T) {
	for text, want := range map[string]string{
		"fields.phi.g = 0\ninitial.u = 1":   "use one of phi, phi_t",
		"parameters.a.logspace = [1, 3, 5]": "not their exponents",
		"space.length = [-20, 20]":          "length = 40 and origin = -20",
		"equation.mass = 1d-3":              "write the exponent with e",
		"equation.mass = -1":                "set mass = 0",
	} {
		if _, err := parseWithTable(t, text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", text, err, want)
		}
	}
}
