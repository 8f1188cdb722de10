package tya

import "slices"

// A scope answers what a name means in one member of one class. Its tables
// are built on first use, since most code never asks.
type scope struct {
	*document
	class, member *node // nil outside a class

	members  map[string]memberKinds
	arities  map[string]arity
	bound    []offset        // of the names that member binds
	boundSet map[string]bool // the same, if they are many

	topLevel   map[string]bool
	imported   map[string]bool
	subclasses map[string][]*node // by the name of a member that they declare
}

// memberKinds says what a class declares under one name.
type memberKinds uint8

const (
	instanceField memberKinds = 1 << iota
	instanceMethod
	classMember
)

func (s *scope) enterClass(class *node) { s.class, s.member, s.members = class, nil, nil }

func (s *scope) enterMember(member *node) {
	from, _ := slices.BinarySearch(s.locals, member.start)
	to := from
	for to < len(s.locals) && s.locals[to] < member.end {
		to++
	}
	s.member, s.bound, s.boundSet = member, s.locals[from:to], nil
}

// inInstance reports whether `self` is an instance here.
func (s *scope) inInstance() bool { return !s.member.has(fStatic) || !s.isMethod(s.member) }

// receiver returns tSelf or tSelfClass if n stands for the instance or the
// class being declared, and otherwise tEnd.
func (s *scope) receiver(n *node) tokenKind {
	switch {
	case s.member == nil:
	case n.kind == kWord && (n.token == tSelf || n.token == tSelfClass):
		return n.token
	case s.isOwnName(n) && !s.isRedeclared(s.sibling(n)):
		return tSelfClass
	}
	return tEnd
}

func (s *scope) isOwnName(n *node) bool {
	return s.member != nil && n.kind == kName && s.text(n) == s.text(s.child(s.class)) && !s.isLocal(s.text(n))
}

// isRedeclared reports whether another class in the file has a parent and the
// member that suffix names. `Self` would find that one, and the class's name does not.
func (s *scope) isRedeclared(suffix *node) bool {
	if s.subclasses == nil {
		s.subclasses = map[string][]*node{}
		for class := s.child(s.node(s.root)); class != nil; class = s.sibling(class) {
			if class.kind != kType || class.token != tClass || s.second(class).first == 0 {
				continue
			}
			for member := s.child(s.last(class)); member != nil; member = s.sibling(member) {
				name := s.text(s.child(member))
				if seen := s.subclasses[name]; len(seen) < 2 && !slices.Contains(seen, class) {
					s.subclasses[name] = append(seen, class)
				}
			}
		}
	}
	return suffix.kind == kDot && slices.ContainsFunc(s.subclasses[s.text(suffix)], func(class *node) bool { return class != s.class })
}

// compilesBare reports whether a member still compiles without its receiver.
// Tya checks a bare name ahead of time: that the member exists, which one file
// cannot tell of an inherited one, and that a call has the right arguments.
func (s *scope) compilesBare(member *node) bool {
	name, after := s.text(member), s.sibling(member)
	switch {
	case s.declares(name) == 0:
		return false
	case after == nil:
		return true
	case after.kind == kDot:
		// Tya takes these for its removed helper modules.
		return name != "value" && name != "string" && name != "array" && name != "dict"
	case after.kind != kCall:
		return true
	}
	given := 0
	for argument := s.child(after); argument != nil; argument = s.sibling(argument) {
		if given++; argument.kind == kSpread {
			return true
		}
	}
	takes, isMethod := s.arities[name]
	return !isMethod || given >= takes.least && given <= takes.most
}

// An arity is how many arguments a method takes.
type arity struct{ least, most int }

func (s *scope) noteArity(name string, function *node) {
	var takes arity
	for param := s.child(s.child(function)); param != nil; param = s.sibling(param) {
		if takes.most++; param.first == 0 {
			takes.least = takes.most
		}
	}
	if other, twice := s.arities[name]; twice {
		takes = arity{min(takes.least, other.least), max(takes.most, other.most)} // a static and an instance method
	}
	s.arities[name] = takes
}

func (s *scope) declares(name string) memberKinds {
	if s.members == nil {
		s.members, s.arities = map[string]memberKinds{}, map[string]arity{}
		for member := s.child(s.last(s.class)); member != nil; member = s.sibling(member) {
			kinds := instanceField
			switch isMethod := s.isMethod(member); {
			case member.has(fStatic) || !isMethod && s.isClassLevel(member):
				kinds = classMember
			case isMethod:
				kinds = instanceMethod
			}
			name := s.text(s.child(member))
			if s.members[name] |= kinds; s.isMethod(member) {
				s.noteArity(name, s.second(member))
			}
		}
	}
	return s.members[name]
}

// isLocal reports whether any parameter or variable anywhere in the member has this name.
func (s *scope) isLocal(name string) bool {
	const fewNames = 32
	if len(s.bound) > fewNames {
		if s.boundSet == nil {
			s.boundSet = s.nameSet(s.bound)
		}
		return s.boundSet[name]
	}
	for _, start := range s.bound {
		if s.nameAt(start) == name {
			return true
		}
	}
	return false
}

// isShadowed reports whether the bare name means something other than a member.
func (s *scope) isShadowed(name string) bool {
	if _, found := slices.BinarySearch(builtins, name); found {
		return true
	}
	if s.topLevel == nil {
		s.topLevel = s.nameSet(s.globals)
	}
	return s.topLevel[name] || s.isLocal(name) || wordKind(name) != tName || startsStatement(name)
}

// isImported reports whether an import may have given this name.
func (s *scope) isImported(name string) bool {
	if s.imported == nil {
		s.imported = map[string]bool{}
		s.addImports(s.node(s.root))
	}
	return s.imported[name]
}

func (s *scope) addImports(n *node) {
	for child := s.child(n); child != nil; child = s.sibling(child) {
		switch {
		case child.kind == kImport, child.kind == kImportBlock, n.kind == kImport && child.kind == kList:
			s.addImports(child)
		case child.kind == kName:
			s.imported[s.text(child)] = true
		}
	}
}

func (s *scope) nameAt(start offset) string { return s.src[start:s.wordEnd(int(start))] }

func (s *scope) nameSet(names []offset) map[string]bool {
	set := map[string]bool{}
	for _, start := range names {
		set[s.nameAt(start)] = true
	}
	return set
}
