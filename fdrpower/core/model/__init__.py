"""What a study is: a source of effects, a design with its layout, a procedure, dependence and a target."""
