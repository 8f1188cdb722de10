package engines_test

import (
	"fmt"

	"github.com/fixpoint/fixpoint/engines"
	"github.com/fixpoint/fixpoint/engines/toon"
)

func ExampleCheck() {
	result := engines.Check(toon.New(toon.Options{}), []byte("id: 9007199254740993 \n"), engines.Options{})
	finding := result.Findings[0]
	fmt.Printf("%s: %s at %d:%d\n", result.Status, finding.Rule, finding.Line, finding.Column)
	fmt.Printf("%q\n", result.Fixed)
	// Output:
	// fixable: toon/trailing-space at 1:21
	// "id: 9007199254740993\n"
}
