openapi: 3.0.3
info: {title: Loans, version: 1.0.0}
paths:
  /loans:
    post:
      responses: {'204': {description: Done}}
      callbacks:
        due:
          '{$request.query.url}':
            post:
              requestBody:
                content:
                  application/json:
                    schema: {type: object, required: [due], properties: {id: {}, due: {}}}
              responses:
                '200':
                  description: Seen
                  content:
                    application/json:
                      schema: {type: object, required: [by], properties: {seen: {}, by: {}}}
