version: "2"

run:
  timeout: 20m

linters:
  default: standard
  enable:
    - bodyclose
    - copyloopvar
    - depguard
    - errorlint
    - gocritic
    - misspell
    - nilerr
    - nolintlint
    - revive
    - unconvert
    - unparam
    - usestdlibvars
  settings:
    # Imports point only down the list in docs/architecture.md.
    depguard:
      rules:
        engines:
          files: ["**/engines/**"]
          deny:
            - {pkg: github.com/fixpoint/fixpoint/action, desc: engines know no GitHub}
            - {pkg: github.com/fixpoint/fixpoint/gitops, desc: engines know no git}
            - {pkg: github.com/go-git, desc: engines know no git}
            - {pkg: github.com/google/go-github, desc: engines know no GitHub}
        gitops:
          files: ["**/gitops/**"]
          deny:
            - {pkg: github.com/fixpoint/fixpoint/action, desc: gitops knows no GitHub}
            - {pkg: github.com/fixpoint/fixpoint/engines, desc: gitops knows no format}
            - {pkg: github.com/google/go-github, desc: gitops knows no GitHub}
  exclusions:
    presets: [std-error-handling]

formatters:
  enable: [gofmt]

issues:
  max-issues-per-linter: 0
  max-same-issues: 0
