package releasetest

import (
	"flag"
	"fmt"
	"go/types"
	"os"
	"slices"
	"strings"
	"testing"

	"golang.org/x/tools/go/packages"
)

var update = flag.Bool("update", false, "record the present API in "+apiFile)

const apiFile = "testdata/api.txt"

func TestAPIIsAsRecorded(t *testing.T) {
	present := describeAPI(load(t, packages.NeedTypes, nil, module+"/..."))
	if *update {
		if err := os.WriteFile(apiFile, []byte(strings.Join(present, "\n")+"\n"), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	recorded := strings.Split(strings.TrimSpace(readFile(t, apiFile)), "\n")
	for _, line := range recorded {
		if !slices.Contains(present, line) {
			t.Errorf("gone or changed, which breaks outside programs:\n\t%s", line)
		}
	}
	for _, line := range present {
		if !slices.Contains(recorded, line) {
			t.Errorf("new; if it is to stay for good, run go test ./internal/testing/releasetest -run API -update:\n\t%s", line)
		}
	}
}

// TestAPIIsAsRecorded holds the record to the code. This holds it to the past,
// which -update cannot rewrite.
func TestAPIOfTheFirstReleaseIsKept(t *testing.T) {
	recorded := strings.Split(readFile(t, apiFile), "\n")
	for line := range strings.SplitSeq(strings.TrimSpace(readFile(t, "testdata/api-first-release.txt")), "\n") {
		if !slices.Contains(recorded, line) {
			t.Errorf("released, but no longer in %s:\n\t%s", apiFile, line)
		}
	}
}

func TestWhatCountsAsAPI(t *testing.T) {
	got := strings.Join(describeAPI(load(t, packages.NeedTypes, nil, "./testdata/sample")), "\n")
	got = strings.ReplaceAll(got, "internal/testing/releasetest/testdata/", "")
	if want := strings.TrimSpace(readFile(t, "testdata/sample/api.txt")); got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}

// Checking types finds a file missing for some system in a fraction of the
// time that compiling for it takes.
func TestTypesCheckOnOtherSystems(t *testing.T) {
	t.Parallel()
	const fromSource = packages.NeedTypes | packages.NeedSyntax | packages.NeedImports | packages.NeedDeps
	load(t, fromSource, []string{"GOOS=windows", "GOARCH=amd64"}, module+"/...")
	load(t, fromSource, []string{"GOOS=darwin", "GOARCH=arm64"}, module+"/...")
}

// load fails the test if a package has errors.
func load(t *testing.T, mode packages.LoadMode, env []string, pattern string) []*packages.Package {
	t.Helper()
	loaded, err := packages.Load(&packages.Config{
		Mode: mode | packages.NeedName | packages.NeedFiles,
		Env:  slices.Concat(os.Environ(), newShell(t).env, env),
	}, pattern)
	if err != nil || len(loaded) == 0 {
		t.Fatalf("loading %s gave %d packages: %v", pattern, len(loaded), err)
	}
	for p := range packages.Postorder(loaded) {
		for _, err := range p.Errors {
			t.Error(env, err)
		}
	}
	for _, p := range loaded {
		dependOn(append(p.GoFiles, p.Dir))
	}
	if t.Failed() {
		t.FailNow()
	}
	return loaded
}

// describeAPI gives a sorted line for each thing that an outside program can use.
func describeAPI(loaded []*packages.Package) []string {
	var lines []string
	for _, p := range loaded {
		if p.Name == "main" || isInternal(p.Types) {
			continue
		}
		for _, name := range p.Types.Scope().Names() {
			if object := p.Types.Scope().Lookup(name); object.Exported() {
				for _, line := range describe(object) {
					lines = append(lines, strings.TrimPrefix(p.PkgPath, module+"/")+": "+line)
				}
			}
		}
	}
	slices.Sort(lines)
	return lines
}

func describe(object types.Object) []string {
	name := object.Name()
	switch object := object.(type) {
	case *types.Const:
		return []string{fmt.Sprintf("const %s %s = %s", name, spell(object, object.Type()), object.Val().ExactString())}
	case *types.Func:
		return describeFunc("func ", object)
	case *types.TypeName:
		return describeType(object)
	}
	if mentionsInternal(object.Type()) {
		return nil
	}
	return []string{fmt.Sprintf("var %s %s", name, spell(object, object.Type()))}
}

// describeFunc leaves out the names of parameters, which callers cannot depend
// on, and any function that they cannot call for want of an internal type.
func describeFunc(prefix string, f *types.Func) []string {
	s := f.Signature()
	if mentionsInternal(s.Params()) {
		return nil
	}
	bare := types.NewSignatureType(nil, nil, nil, unnamed(s.Params()), unnamed(s.Results()), s.Variadic())
	return []string{prefix + f.Name() + strings.TrimPrefix(spell(f, bare), "func")}
}

// describeType also lists the members of an alias, which are public even if its target is internal.
func describeType(object *types.TypeName) []string {
	name, t := object.Name(), object.Type()
	var lines []string
	if structure, ok := t.Underlying().(*types.Struct); ok {
		lines = append(lines, "type "+name+" struct")
		for field := range structure.Fields() {
			if field.Exported() {
				lines = append(lines, fmt.Sprintf("field %s.%s %s", name, field.Name(), spell(object, field.Type())))
			}
		}
	} else {
		lines = append(lines, "type "+name+" "+spell(object, t.Underlying()))
	}
	for method := range types.NewMethodSet(types.NewPointer(t)).Methods() {
		if f := method.Obj().(*types.Func); f.Exported() {
			receiver := name
			if types.NewMethodSet(t).Lookup(f.Pkg(), f.Name()) == nil {
				receiver = "*" + name
			}
			lines = append(lines, describeFunc("method ("+receiver+") ", f)...)
		}
	}
	return lines
}

func unnamed(tuple *types.Tuple) *types.Tuple {
	var variables []*types.Var
	for v := range tuple.Variables() {
		variables = append(variables, types.NewParam(0, nil, "", v.Type()))
	}
	return types.NewTuple(variables...)
}

// spell writes t as the package of object would.
func spell(object types.Object, t types.Type) string {
	return types.TypeString(t, func(p *types.Package) string {
		if p == object.Pkg() {
			return ""
		}
		return p.Name()
	})
}

func mentionsInternal(t types.Type) bool {
	found := false
	types.TypeString(t, func(p *types.Package) string {
		found = found || isInternal(p)
		return ""
	})
	return found
}

// isInternal disregards the folder of this test, which holds the sample package.
func isInternal(p *types.Package) bool {
	return slices.Contains(strings.Split(strings.TrimPrefix(p.Path(), module+"/internal/testing/releasetest/testdata"), "/"), "internal")
}
