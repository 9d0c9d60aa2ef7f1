openapi: 3.2.0
info: {title: t, version: '1'}
paths:
  /a:
    query:
      responses: {}
    additionalOperations:
      COPY:
        responses: {}
components:
  mediaTypes:
    M: {}
  schemas:
    A:
      type: string
      xml:
        attribute: true
    B:
      type: array
      items: {}
      xml:
        attribute: false
        wrapped: true
