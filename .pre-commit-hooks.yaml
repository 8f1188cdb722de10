# pre-commit sets unstaged changes aside, so the work tree is what gets committed.
- id: fixpoint
  name: fixpoint fix
  description: Rewrite AEON, Codex, TOON and Tya files in canonical form.
  entry: fixpoint fix
  language: golang
  files: '(?i)\.(aeon|cdx|toon|tya)$'
  require_serial: true
- id: fixpoint-check
  name: fixpoint check
  description: Check that AEON, Codex, TOON and Tya files are canonical.
  entry: fixpoint check
  language: golang
  files: '(?i)\.(aeon|cdx|toon|tya)$'
  require_serial: true
