openapi: 3.0.3
info: {title: Loans, version: 1.0.0}
paths: {$ref: paths.yaml}
