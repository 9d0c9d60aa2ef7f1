swagger: '2.0'
info: {title: Loans, version: 1.0.0}
consumes: [application/json]
produces: [application/json, text/csv]
paths:
  /loans:
    post:
      parameters: [{name: loan, in: body, schema: {type: string}}]
      responses: {'200': {description: The loan, schema: {type: string}}}
