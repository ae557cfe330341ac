!!python/object/apply:fy_satpy.core.recipes.stacked [FY, FY-agri, Custom-fy_awx]
