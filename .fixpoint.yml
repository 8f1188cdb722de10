exclude: ["**/testdata/**"]
engines:
  gofmt: {command: [gofmt], files: ["**/*.go"]}
