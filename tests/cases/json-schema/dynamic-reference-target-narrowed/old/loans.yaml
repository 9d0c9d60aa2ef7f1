openapi: 3.1.0
info: {title: Loans}
paths:
  /loans:
    post:
      requestBody:
        content:
          application/json:
            schema: {$ref: '#/components/schemas/Request'}
      responses:
        '200':
          description: Done
components:
  schemas:
    Request:
      type: array
      items: {$dynamicRef: '#entry'}
    Entry: {$dynamicAnchor: entry, type: string}
