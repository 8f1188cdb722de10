package gitops

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/fixpoint/fixpoint/gitops/internal/pattern"
)

const (
	attributesName    = ".gitattributes"
	maxAttributesSize = 16 << 20
	maxAttributesLine = 2048 // git ignores longer lines
	builtinMacros     = "[attr]binary -diff -merge -text\n"
	blanks            = " \t\r\n"
)

type attributeState uint8

const (
	unspecified attributeState = iota
	set
	unset
	valued
)

type attribute struct {
	name  string
	state attributeState
	value string
}

// AttributeSet is the attributes of one path.
type AttributeSet struct{ list []attribute }

func (s AttributeSet) get(name string) attribute {
	for _, a := range s.list {
		if a.name == name {
			return a
		}
	}
	return attribute{}
}

// IsTrue reports whether the path has `name` or `name=true`.
func (s AttributeSet) IsTrue(name string) bool {
	a := s.get(name)
	return a.state == set || a.value == "true"
}

// IsFalse reports whether the path has `-name` or `name=false`.
func (s AttributeSet) IsFalse(name string) bool {
	a := s.get(name)
	return a.state == unset || a.value == "false"
}

// Value returns the value of `name=value`, or "".
func (s AttributeSet) Value(name string) string { return s.get(name).value }

// encoding returns the working-tree-encoding, or "" if that converts nothing.
func (s AttributeSet) encoding() string {
	if name := s.Value("working-tree-encoding"); !strings.EqualFold(strings.ReplaceAll(name, "-", ""), "utf8") {
		return name
	}
	return ""
}

// Attributes answers as `git check-attr` does. It reads each directory's file
// when it is first needed, and is safe for concurrent use.
type Attributes struct {
	read func(path string) (string, error) // "" if there is no such file
	fold bool
	// The texts that rank below and above every .gitattributes file.
	weakest, strongest string

	dirs sync.Map // directory with its final slash -> func() (*attributeRules, error)
}

// attributeRules is one file's rules, and those that it overrides.
type attributeRules struct {
	dir    string
	rules  []attributeRule
	weaker *attributeRules
	top    *topRules
}

// topRules is what applies in every directory.
type topRules struct {
	macros    map[string][]attribute
	strongest []attributeRule
}

type attributeRule struct {
	pattern    pattern.Pattern
	attributes []attribute
}

// Attributes returns what the .gitattributes files stored in a commit say.
func (r *Repository) Attributes(commit Hash) *Attributes {
	c, err := r.Commit(commit)
	if err != nil {
		return &Attributes{read: func(string) (string, error) { return "", err }}
	}
	return r.storedAttributes(func(path string) (File, error) { return r.fileIn(c, path) })
}

func (r *Repository) storedAttributes(find func(path string) (File, error)) *Attributes {
	return &Attributes{read: func(path string) (string, error) {
		file, err := find(path)
		if errors.Is(err, ErrNotFound) {
			return "", nil
		}
		if err != nil {
			return "", err
		}
		data, size, err := r.ReadBlob(file.Blob, maxAttributesSize)
		if size > maxAttributesSize {
			err = fmt.Errorf("larger than %d MiB", maxAttributesSize>>20)
		}
		return string(data), err
	}}
}

// Of returns the attributes of the file at a slash path.
func (a *Attributes) Of(path string) (AttributeSet, error) {
	rules, err := a.rulesIn(parentDir(path))
	if err != nil {
		return AttributeSet{}, err
	}
	d := decision{macros: rules.top.macros, decided: map[string]bool{}}
	d.applyRules(rules.top.strongest, path)
	for ; rules != nil; rules = rules.weaker {
		d.applyRules(rules.rules, path[len(rules.dir):])
	}
	return AttributeSet{d.list}, nil
}

// parentDir returns the directory of a slash path with its final slash, or "".
func parentDir(path string) string { return path[:strings.LastIndexByte(path, '/')+1] }

// decision takes a path's attributes from the strongest to the weakest, so the
// first word on each stands.
type decision struct {
	macros  map[string][]attribute
	decided map[string]bool
	list    []attribute
}

func (d *decision) applyRules(rules []attributeRule, path string) {
	for i := len(rules) - 1; i >= 0; i-- {
		if rules[i].pattern.Match(path, false) {
			d.apply(rules[i].attributes)
		}
	}
}

func (d *decision) apply(attributes []attribute) {
	for _, a := range slices.Backward(attributes) {
		if !d.decided[a.name] {
			d.decided[a.name], d.list = true, append(d.list, a)
			if a.state == set {
				d.apply(d.macros[a.name])
			}
		}
	}
}

func (a *Attributes) rulesIn(dir string) (*attributeRules, error) {
	load, ok := a.dirs.Load(dir)
	if !ok {
		load, _ = a.dirs.LoadOrStore(dir, sync.OnceValues(func() (*attributeRules, error) { return a.load(dir) }))
	}
	return load.(func() (*attributeRules, error))()
}

func (a *Attributes) load(dir string) (*attributeRules, error) {
	text, err := a.read(dir + attributesName)
	if err != nil {
		return nil, fmt.Errorf("%s%s: %w", dir, attributesName, err)
	}
	if dir == "" {
		top := &topRules{macros: map[string][]attribute{}}
		rules := append(a.parse(builtinMacros+a.weakest, top.macros), a.parse(text, top.macros)...)
		top.strongest = a.parse(a.strongest, top.macros)
		return &attributeRules{rules: rules, top: top}, nil
	}
	weaker, err := a.rulesIn(parentDir(dir[:len(dir)-1]))
	if err != nil || text == "" {
		return weaker, err
	}
	return &attributeRules{dir, a.parse(text, nil), weaker, weaker.top}, nil
}

// parse returns a file's rules, and adds its macros to macros unless that is
// nil. Like git, it passes over lines that it cannot use.
func (a *Attributes) parse(text string, macros map[string][]attribute) []attributeRule {
	var rules []attributeRule
	for line := range strings.Lines(strings.TrimPrefix(text, "\ufeff")) {
		if len(line) > maxAttributesLine {
			continue
		}
		if line = strings.Trim(line, blanks); line == "" || line[0] == '#' {
			continue
		}
		glob, rest := cutPattern(line)
		attributes, ok := parseAttributes(rest)
		if !ok {
			continue
		}
		if name, isMacro := strings.CutPrefix(glob, "[attr]"); isMacro && name != "" {
			if macros != nil {
				macros[name] = attributes
			}
		} else if p := pattern.Parse(glob, a.fold); !p.Negated {
			rules = append(rules, attributeRule{p, attributes})
		}
	}
	return rules
}

// cutPattern splits off a line's pattern, which may be quoted as in C.
func cutPattern(line string) (glob, rest string) {
	if quoted, err := strconv.QuotedPrefix(line); err == nil && line[0] == '"' {
		glob, _ = strconv.Unquote(quoted)
		return glob, line[len(quoted):]
	}
	if i := strings.IndexAny(line, blanks); i >= 0 {
		return line[:i], line[i:]
	}
	return line, ""
}

func parseAttributes(text string) ([]attribute, bool) {
	var attributes []attribute
	for word := range strings.FieldsFuncSeq(text, func(c rune) bool { return strings.ContainsRune(blanks, c) }) {
		name, value, hasValue := strings.Cut(word, "=")
		a := attribute{name: name, state: set}
		switch {
		case word[0] == '-':
			a = attribute{name: name[1:], state: unset}
		case word[0] == '!':
			a = attribute{name: name[1:], state: unspecified}
		case hasValue:
			a = attribute{name, valued, value}
		}
		const nameBytes = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-_."
		if a.name == "" || a.name[0] == '-' || strings.Trim(a.name, nameBytes) != "" {
			return nil, false
		}
		attributes = append(attributes, a)
	}
	return attributes, true
}
