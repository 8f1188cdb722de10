// Package packaging tests fixpoint as it is shipped: the release archives,
// `go install`, action.yml and the documented workflows. The tests need
// GoReleaser's output, act and actionlint, so they have the build tag
// "packaging" and are run by .ci/run.
package packaging
