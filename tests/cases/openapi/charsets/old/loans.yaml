openapi: 3.0.3
info: {title: Loans, version: 1.0.0}
paths:
  /loans:
    post:
      requestBody:
        content:
          text/csv; charset=iso-8859-1: {}
          text/html; charset=utf-16: {}
          text/plain; charset=UTF8: {}
      responses:
        '200':
          description: The loan
          content:
            application/json: {}
