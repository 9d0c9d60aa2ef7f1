openapi: 3.0.3
info: {title: Loans, version: 1.0.0}
paths:
  /loans:
    post:
      responses: {'204': {description: Done}}
      callbacks:
        due:
          '{$request.query.url}/due':
            post:
              responses: {'204': {description: Done}}
        lost:
          '{$request.query.url}/lost':
            put:
              responses: {'204': {description: Done}}
