openapi: 3.1.0
info: {title: Loans, version: 1.0.0}
webhooks:
  due:
    post:
      requestBody:
        content:
          application/json:
            schema: {type: object, required: [id], properties: {id: {}, due: {}}}
      responses:
        '200':
          description: Seen
          content:
            application/json:
              schema: {type: object, required: [seen], properties: {seen: {}, by: {}}}
