#!/usr/bin/env bash
# Gets the Action its binary. It must run on macOS's bash 3.2 and on Git Bash.
#
#   install.sh find          outputs `binary`, and `build-key` if that is still to be built
#   install.sh build BINARY  builds it from the Action's own source
set -euo pipefail

fail() {
	echo "::error title=fixpoint::$1"
	exit 2
}

# Windows paths reach the tools below with forward slashes.
slashed() { printf '%s' "${1//\\//}"; }

sha256() {
	if command -v sha256sum >/dev/null; then sha256sum; else shasum -a 256; fi | cut -d ' ' -f 1
}

source_dir=$(slashed "$GITHUB_ACTION_PATH")
temp=$(slashed "$RUNNER_TEMP")
tool_cache=$(slashed "${RUNNER_TOOL_CACHE:-$RUNNER_TEMP}")
program=fixpoint archive_type=tar.gz
case "$RUNNER_OS" in
Linux) os=linux ;;
macOS) os=darwin ;;
Windows) os=windows program=fixpoint.exe archive_type=zip ;;
*) fail "This runner's system is not Linux, macOS or Windows." ;;
esac
case "$RUNNER_ARCH" in
X64) arch=amd64 ;;
ARM64) arch=arm64 ;;
*) arch=other ;; # no release, so it is built
esac

# download VERSION DIR unpacks a release, or fails if it cannot be fetched.
# A release that is there but is not what its checksum says ends the job.
download() {
	local archive="fixpoint_$1_${os}_$arch.$archive_type" file want
	local release="$GITHUB_SERVER_URL/${ACTION_REPOSITORY:-fixpoint/fixpoint}/releases/download/v$1"
	for file in "$archive" checksums.txt; do
		curl --fail --silent --location --retry 3 --max-time 120 --output "$2/$file" "$release/$file" || return 1
	done
	want=$(awk -v name="$archive" '$2 == name { print $1 }' "$2/checksums.txt")
	[ "$(sha256 <"$2/$archive")" = "$want" ] || fail "$archive does not match its checksum, so it was not run."
	if [ "$archive_type" = zip ]; then
		(cd "$2" && unzip -q "$archive" "$program")
	else
		(cd "$2" && tar -xzf "$archive" "$program")
	fi
}

source_digest() {
	cd "$source_dir"
	find go.mod go.sum action cmd engines gitops -type f \( -name '*.go' -o -name 'go.*' \) ! -name '*_test.go' -print0 |
		LC_ALL=C sort -z | xargs -0 cat | sha256
}

find_binary() {
	local asked="${INPUT_VERSION:-}" wanted dir key
	local release='^v?[0-9]+\.[0-9]+\.[0-9]+(-[0-9A-Za-z.-]+)?$'
	wanted="${asked:-${ACTION_REF:-}}"
	if [[ "$wanted" =~ $release ]]; then
		dir=$(mktemp -d "$temp/fixpoint.XXXXXX")
		if download "${wanted#v}" "$dir"; then
			echo "binary=$dir/$program" >>"$GITHUB_OUTPUT"
			return
		fi
		[ -z "$asked" ] || fail "Release $asked could not be downloaded for $os/$arch."
		echo "Release $wanted could not be downloaded; building it from source."
	elif [ -n "$asked" ] && [ "$asked" != source ]; then
		fail "The input 'version' must be a release, such as 1.2.0, or 'source'."
	fi
	key="fixpoint-$os-$RUNNER_ARCH-$(source_digest)"
	echo "binary=$tool_cache/fixpoint/$key/$program" >>"$GITHUB_OUTPUT"
	# A self-hosted runner keeps its tool cache from job to job.
	[ -x "$tool_cache/fixpoint/$key/$program" ] || echo "build-key=$key" >>"$GITHUB_OUTPUT"
}

# build leaves the job's Go as it is: any Go from 1.21 on fetches the toolchain
# that go.mod names by itself, and nothing here is exported to later steps.
build() {
	local go candidate
	go=$(command -v go || true)
	for candidate in "$tool_cache"/go/1.[2-9][0-9]*/*/bin/go; do
		case "$(cd "$temp" && GOTOOLCHAIN=local "${go:-false}" env GOVERSION 2>/dev/null)" in
		go1.2[1-9]* | go1.[3-9][0-9]*) break ;;
		esac
		[ ! -x "$candidate" ] || go=$candidate
	done
	[ -n "$go" ] || fail "There is no release for this ref, and no Go to build one with. Use a release tag, or install Go first."
	mkdir -p "$(dirname "$1")"
	(
		cd "$source_dir"
		unset GOROOT GOOS GOARCH GOFLAGS GOEXPERIMENT
		CGO_ENABLED=0 GOTOOLCHAIN=auto GOWORK=off "$go" build -buildvcs=false -o "$1.$$" ./cmd/fixpoint
	)
	mv "$1.$$" "$1"
}

case "${1:-}" in
find) find_binary ;;
build) build "$2" ;;
*) fail "usage: install.sh find | build BINARY" ;;
esac
