version: "2"
linters:
  default: standard
  enable:
    - errorlint
    - gocritic
    - revive
    - unparam
  exclusions:
    rules:
      # cgo's own pointer checks compare 0 with 0.
      - path: internal/hyperscan/
        text: dupSubExpr
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
formatters:
  enable:
    - gofmt
