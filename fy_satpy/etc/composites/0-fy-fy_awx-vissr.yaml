!!python/object/apply:fy_satpy.core.recipes.stacked [FY, FY-vissr, Custom-fy_awx]
