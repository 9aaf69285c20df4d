int nondet(void);
void reach_error(void);

int fibonacci(int n) {
  if (n < 2) return n;
  int a = fibonacci(n - 1);
  int b = fibonacci(n - 2);
  return a + b;
}

int main(void) {
  int x = nondet();
  if (x < 0 || x > 8) return 0;
  if (fibonacci(x) == 8) reach_error();
  return 0;
}
