# `language: python` builds the wheel, which keeps to Cargo.lock; `language: rust` would not.
# A rule file may have any extension, and may be broken by a file that is deleted, so `tl-check` and
# `tl-test` run on every commit and find the files themselves.
- id: tl-check
  name: tl check
  description: Finds overlaps, gaps and errors in every rule file, since one may use another.
  entry: tl check
  language: python
  always_run: true
  pass_filenames: false

- id: tl-fmt
  name: tl fmt
  description: Aligns the grids of decision tables.
  entry: tl fmt
  language: python
  files: (?i)\.tl$
  require_serial: true

- id: tl-test
  name: tl test
  description: Runs the tests of every rule file, since one may use another.
  entry: tl test
  language: python
  always_run: true
  pass_filenames: false
