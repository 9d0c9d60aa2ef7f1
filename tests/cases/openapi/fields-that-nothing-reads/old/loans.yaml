openapi: 3.0.3
info: {title: Loans, version: 1.0.0}
paths:
  /loans:
    get:
      x-owner: desk
      tags: [loans]
      operationId: listLoans
      timeout: 9
      responses:
        '200':
          description: The loans
          links: {next: {operationId: findLoans, parameters: {page: 1}}}
