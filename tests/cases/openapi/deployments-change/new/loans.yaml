openapi: 3.0.3
info: {title: Loans, version: 1.0.0}
servers:
  - url: '{apiRoot}/loans/v1'
    variables: {apiRoot: {default: 'https://example.com/gateway'}}
  - url: https://{zone}.example.com/loans/v1
    variables: {zone: {default: eu, enum: [eu]}}
paths:
  /loans:
    get:
      responses: {'204': {description: Done}}
