// Package e2e tests the built binary as the Actions runner starts it, against a
// fake GitHub and a plain git server. It holds only tests.
//
// The tests named TestScenario are troubles that users of other formatting and
// review bots have reported.
package e2e
