"""Gas and liquid properties. The only package that knows CoolProp."""
