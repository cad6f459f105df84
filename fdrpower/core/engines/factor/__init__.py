"""One hidden factor. Given its contrast xi and its residual sum of squares w, the tests are independent."""
