package codex_test

import (
	"bytes"
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/fixpoint/fixpoint/engines"
	"github.com/fixpoint/fixpoint/engines/codex"
)

func TestOtherFormatsAreSkipped(t *testing.T) {
	for src, want := range map[string]string{
		"VjCD0100\x04\x03\x02\x01": "ChemDraw",
		"PK\x03\x04\x14":           "ZIP",
		"\x00\x04\x00\x00":         "binary",
		" CDX N b a m s k r M S V g\ncom,example)/ 20240101000000 http://example.com/\n": "web-archive",
		"com,example)/ 20240101000000 {\"url\": \"http://example.com/\"}\n":              "web-archive",
		"!OpenWayback-CDXJ 1.0\n":                     "web-archive",
		"[[\"urlkey\",\"timestamp\"]]\n":              "web-archive",
		"<?xml version=\"1.0\"?>\n<CDXML></CDXML>\n":  "XML",
		"{\n  \"bomFormat\": \"CycloneDX\"\n}\n":      "CycloneDX",
		"[Captured 20240101000000 or so]\n<Page />\n": "",
		"<CDX />\n":   "",
		"some text\n": "",
	} {
		result := check(t, engines.Auto, src)
		if (result.Status == engines.Skipped) != (want != "") || !strings.Contains(result.Reason, want) {
			t.Errorf("%q is %s (%s), want %q", src, result.Status, result.Reason, want)
		}
	}
}

func TestUTF16(t *testing.T) {
	const text = "<Note>\r\n\tsoup 🍜\r\n</Note>\r\n"
	for _, order := range []binary.AppendByteOrder{binary.LittleEndian, binary.BigEndian} {
		var src []byte
		for _, unit := range utf16.Encode([]rune("\ufeff" + text)) {
			src = order.AppendUint16(src, unit)
		}
		if got := check(t, engines.Auto, string(src)); verdict(got) != "fixable encoding@1:1" || string(got.Fixed) != strings.ReplaceAll(text, "\r", "") {
			t.Errorf("%v: got %s %q", order, verdict(got), got.Fixed)
		}
		if got := verdict(check(t, codex.Edition0_1, string(src))); got != "invalid ParseError encoding@1:1" {
			t.Errorf("%v, edition 0.1: got %s", order, got)
		}
		for _, tail := range [][]byte{{'x'}, order.AppendUint16(nil, 0xd83c), order.AppendUint16(order.AppendUint16(nil, 0xd83c), 'x')} {
			if got := verdict(check(t, codex.Edition1_0, string(src)+string(tail))); got != "invalid ParseError encoding@4:1" {
				t.Errorf("%v, ending in %q: got %s", order, tail, got)
			}
		}
	}
	if got := check(t, codex.Edition1_0, "\xff\xfe\x00\x00<\x00\x00\x00"); !strings.Contains(got.Findings[0].Message, "UTF-32") {
		t.Errorf("UTF-32: got %+v", got.Findings)
	}
}

func TestValuesNestToTheLimit(t *testing.T) {
	for _, edition := range codex.New().Info().Editions {
		for _, brackets := range [][2]string{{"[", "]"}, {"set[", "]"}, {"f(", ")"}, {"rgb(", ")"}} {
			for depth, want := range map[int]bool{engines.MaxDepth: false, engines.MaxDepth + 1: true, 100_000: true} {
				src := "<A\n\tv=" + strings.Repeat(brackets[0], depth) + "1" + strings.Repeat(brackets[1], depth) + "\n/>\n"
				if got := verdict(check(t, edition, src)); strings.Contains(got, "depth-limit") != want || !want && got != "canonical" {
					t.Errorf("edition %s, %d of %q: got %s", edition, depth, brackets[0], got)
				}
			}
		}
	}
}

func TestMeaningOfEdition1_0(t *testing.T) {
	// The files of one row mean the same, and differ from those of every other row.
	rows := [][]string{
		{"<A a=1 b=2 />", "<A b=2 a=1 />"},
		{"<A a=2 b=1 />"},
		{`<A a="x y" />`, "<A a=` x\n y` />", `<A a="\u0078  y" />`},
		{`<A a="xy" />`},
		{`<A a="" />`},
		{`<A a=" " />`},
		{`<A a="X y" />`},
		{"<A a=[1,2] />", "<A a=[ 1, 2 ] />"},
		{"<A a=[2,1] />"},
		{"<A a=[12] />"},
		{"<A a=set[1,2] />"},
		{"<A a=[[1],2] />"},
		{"<A a=#ABC />", "<A a=#abc />"},
		{"<A a=rgb(0 0 0 / 1) />", "<A a=RGB( 0  0 0 / 1) />"},
		{"<A a=rgb(0 0 0/1) />"},
		{`<A a=url("X://Y") />`, `<A a=url("x://y/z", ".") />`},
		{`<A a=url("x://y/Z") />`},
		{`<A a=url("x://y/z") />`},
		{"[a b]\n<A />", "[ a  b ]\n<A />"},
		{"[a b]\n\n<A />"},
		{"[\na b\n]\n<A />", "[\n\t\ta b \n]\n<A />"},
		{"[\na\nb\n]\n<A />"},
		{"[\na\n b\n]\n<A />"},
		{"[\nCODE:\na\n]\n<A />"},
		{"[\nCODE:\na \n]\n<A />"},
		{"[\nFLOW:\na\nb\n]\n<A />", "[\nFLOW:\n\na b\n]\n<A />"},
		{"[\nFLOW:\na\n\nb\n]\n<A />"},
	}
	for i, row := range rows {
		equivalent := engines.Equivalent(codex.New(), []byte(row[0]), engines.Options{Edition: codex.Edition1_0})
		for j, others := range rows {
			for _, other := range others {
				if got := equivalent([]byte(other)); got != (i == j) {
					t.Errorf("Equivalent(%q, %q) = %v", row[0], other, got)
				}
			}
		}
	}
}

// TestOfficialHashes compares edition 1.0 with the recorded output of the
// official tool. It needs the list in ../shared and a checkout of the files.
func TestOfficialHashes(t *testing.T) {
	checkout := os.Getenv("FIXPOINT_CODEX_SCHEMAS")
	if checkout == "" {
		t.Skip("FIXPOINT_CODEX_SCHEMAS does not name a checkout of paperhat/paperhat-schemas")
	}
	table, err := os.ReadFile("../../../shared/conformance/codex/hashes.tsv")
	if err != nil {
		t.Fatal(err)
	}
	_, rows, _ := bytes.Cut(table, []byte("\n"))
	for row := range bytes.Lines(rows) {
		fields := strings.Fields(string(row)) // repository, commit, path, hash
		src, err := os.ReadFile(filepath.Join(checkout, fields[2]))
		if err != nil {
			t.Fatal(err)
		}
		text, err := engines.Format(codex.New(), src, engines.Options{Edition: codex.Edition1_0})
		if got := fmt.Sprintf("%x", sha256.Sum256(text)); got != fields[3] {
			t.Errorf("%s: the hash is %s, not %s (%v)", fields[2], got, fields[3], err)
		}
	}
}

func TestOnlyRunawayIndentationIsHeld(t *testing.T) {
	deep := func(item string, count int) string {
		return strings.Repeat("<A>", 500) + strings.Repeat(item, count) + strings.Repeat("</A>", 500)
	}
	if got := strings.Count(string(check(t, engines.Auto, deep("<B/>", 2000)).Fixed), "\n"+strings.Repeat("\t", 500)+"<B />"); got != 2000 {
		t.Errorf("%d of 2000 markers are indented", got)
	}
	for _, src := range []string{deep("<B/>", 20_000), deep("<B a=1 b=1 c=1 d=1 e=1 f=1 g=1 h=1 i=1 j=1/>", 2000)} {
		if got := verdict(check(t, engines.Auto, src)); got != "held output-size@1:1" {
			t.Errorf("got %.100s", got)
		}
	}
}

// A long text leaves the printer's buffer in parts, which must not change where a line breaks.
func TestALongTextIsPrintedLikeAShortOne(t *testing.T) {
	var marker strings.Builder
	for i := range 10 {
		fmt.Fprintf(&marker, "\t<B a=\"%s\" b=1/>\n", strings.Repeat("word ", 15+i))
	}
	fix := func(count int) string {
		return string(check(t, codex.Edition1_0, "<A>\n"+strings.Repeat(marker.String(), count)+"</A>\n").Fixed)
	}
	one := strings.TrimSuffix(strings.TrimPrefix(fix(1), "<A>\n"), "</A>\n")
	if !strings.Contains(one, "\" b=1 />") || !strings.Contains(one, "\"\n\t\tb=1") || !strings.Contains(one, "`") {
		t.Fatalf("some layout is not tried: %s", one)
	}
	if got := fix(700); got != "<A>\n"+strings.Repeat(one+"\n", 699)+one+"</A>\n" {
		t.Errorf("got %d bytes, which start %.200q", len(got), got)
	}
}
