"""A band that is asked for by its wavelength may have another name on each satellite."""


def joint_names(product: str) -> dict[str, str]:
    """Return the `name` and `long_name` of what joins such bands, as `10_8um` for the product `10.8`."""
    micrometres = f"{float(product.rstrip('uµμm ')):g}"
    return {"name": f"{micrometres.replace('.', '_')}um", "long_name": f"Band at {micrometres} um"}
