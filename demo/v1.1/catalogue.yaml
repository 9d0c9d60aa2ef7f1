openapi: 3.0.3
info:
  title: Library catalogue
  version: 1.1.0
servers:
  - url: https://example.com/catalogue/v1
paths:
  /books:
    post:
      summary: Add a book to the catalogue
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/Book'
            example:
              title: Middlemarch
              format: hardback
      responses:
        '201':
          description: The book was added
          headers:
            Location:
              schema:
                type: string
components:
  schemas:
    Book:
      type: object
      required: [title]
      properties:
        title:
          type: string
        author:
          type: string
        format:
          type: string
          enum: [hardback, paperback]
