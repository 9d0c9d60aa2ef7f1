openapi: 3.0.3
info: {title: Loans, version: 1.0.0}
servers: [{url: 'https://library.example.org/loans/v1'}]
paths:
  /loans/{loanId}:
    put:
      parameters:
        - {name: loanId, in: path, required: true, schema: {type: string}}
        - {name: x-branch, in: header, required: true, schema: {type: string}}
      requestBody:
        content:
          application/json; charset=utf-8: {schema: {type: string}}
      callbacks:
        overdue:
          '{$request.query.url}':
            post:
              responses: {'204': {description: Done}}
      responses: {'204': {description: Done}}
