- id: taxidsl-check
  name: taxidsl check
  description: Validate airport files without planning them.
  entry: taxidsl check
  language: python
  files: \.tx$
  require_serial: true

- id: taxidsl-fmt
  name: taxidsl fmt
  description: Format airport files.
  entry: taxidsl fmt
  language: python
  files: \.tx$
